// Shows a document's HTML in a frame that can run no script and reach no other host.
// The sandbox and the Content-Security-Policy see to that. What is replaced here would only show as a broken box.

import { pictureAddress } from "../media/assets.js";
import { h } from "../ui/dom.js";

const STYLESHEET = new URL("../styles/preview.css", import.meta.url).href;

// The one policy that the Content-Security-Policy lets turn text into markup. Not every browser has the feature.
const asGiven = { createHTML: (/** @type {string} */ html) => html };
/** @type {typeof asGiven} */
const policy = Reflect.get(window, "trustedTypes")?.createPolicy("preview", asGiven) ?? asGiven;

/**
 * A document that is attached to nothing: it loads and runs nothing.
 * @param {string} html
 */
export const parseInert = (html) => new DOMParser().parseFromString(policy.createHTML(`<body>${html}`), "text/html");

/** @param {string} label @param {string} title @param {string} html */
export function previewFrame(label, title, html) {
  const page = parseInert(html);
  const all = (/** @type {string} */ selector) => page.querySelectorAll(selector);
  for (const element of all("base, link, meta, style, template")) element.remove();
  for (const element of all("[style]")) element.removeAttribute("style");
  for (const element of all("script, iframe, object, embed, video, audio, [data-include-service]")) {
    const source = ["src", "data", "data-include-service"].map((name) => element.getAttribute(name)).find(Boolean);
    element.replaceWith(placeholder(element.matches("video, audio") ? "Video or sound" : "Embed", source));
  }
  for (const element of all("source")) element.remove();
  for (const image of page.querySelectorAll("img")) showIfOurs(image);
  for (const link of all("a[href], area[href]")) {
    // Following it would replace the preview with an error page.
    link.setAttribute("title", link.getAttribute("href") ?? "");
    link.removeAttribute("href");
  }
  if (!page.querySelector("h1")) page.body.prepend(h("h1", {}, title));
  page.body.dir = "auto";
  page.head.append(h("title", {}, label), h("link", { rel: "stylesheet", href: STYLESHEET }));

  const frame = h("iframe", { class: "preview", title: label, sandbox: true });
  frame.srcdoc = policy.createHTML(`<!doctype html>${page.documentElement.outerHTML}`);
  return frame;
}

/** @param {HTMLImageElement} image */
function showIfOurs(image) {
  const source = image.getAttribute("src") ?? "";
  const ours = source.startsWith("data:image/") ? source : pictureAddress(source, 1200);
  image.removeAttribute("srcset");
  if (ours) image.setAttribute("src", ours);
  else image.replaceWith(placeholder("Picture outside the library", source));
}

/** @param {string} what @param {string | null} [source] */
const placeholder = (what, source) => h("span", { class: "left-out" }, what, source && h("small", {}, source));
