// The console's sections and their views. A view's code is loaded when it is first shown.

/** @import { Visit } from "./types.js" */
import { may } from "./session.js";

/**
 * @typedef {object} Section
 * @property {string} name The first segment of its addresses.
 * @property {string} label
 * @property {() => boolean} isOffered
 * @property {[RegExp, () => Promise<{render: (visit: Visit) => Promise<HTMLElement>}>][]} views
 */

/** @type {Section[]} */
export const SECTIONS = [
  {
    name: "documents",
    label: "Documents",
    isOffered: () => may("read") || may("drafts:read"),
    views: [
      [/^documents$/, () => import("./documents/search-view.js")],
      [/^documents\/(\d+)(?:\/(\w+))?$/, () => import("./documents/document-view.js")],
    ],
  },
  {
    name: "imports",
    label: "Imports",
    isOffered: () => may("write"),
    views: [
      [/^imports$/, () => import("./imports/list-view.js")],
      [/^imports\/(runs|jobs)\/([^/]+)$/, () => import("./imports/import-view.js")],
    ],
  },
  {
    name: "media",
    label: "Media",
    isOffered: () => may("read"),
    views: [
      [/^media$/, () => import("./media/lookup-view.js")],
      [/^media\/([\w-]+)$/, () => import("./media/entry-view.js")],
    ],
  },
];
