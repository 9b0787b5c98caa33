// Numbers and times as people read them. Times are in the browser's zone.

import { h } from "./dom.js";

const DAY = new Intl.DateTimeFormat(undefined, { dateStyle: "medium" });
const MOMENT = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** @param {string} time */
export const day = (time) => h("time", { datetime: time, title: time }, DAY.format(new Date(time)));

/** @param {string} time */
export const moment = (time) => h("time", { datetime: time, title: time }, MOMENT.format(new Date(time)));

/** @param {Date} date */
export const momentText = (date) => MOMENT.format(date);

/** @param {number} number @param {string} one @param {string} [many] */
export const count = (number, one, many = `${one}s`) => `${number.toLocaleString()} ${number === 1 ? one : many}`;

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {number} bytes */
export function size(bytes) {
  if (bytes < 1000) return count(bytes, "byte");
  return bytes < 1e6 ? `${Math.round(bytes / 1000)} KB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/**
 * Any JSON value, such as a metadata property's, on one line.
 * @param {unknown} value
 */
export function valueText(value) {
  if (typeof value === "string") return value;
  return Array.isArray(value) && value.every((item) => typeof item === "string")
    ? value.join(", ")
    : JSON.stringify(value);
}
