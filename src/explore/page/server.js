// The calls to mandel. All arithmetic on coordinates happens there, where every digit is kept.

import { changed } from "./address.js";

/** @import { Flags } from "./address.js" */

/** By which the server keeps this page's picture apart from those of other tabs. */
export const TAB = Math.random().toString(36).slice(2);

/**
 * A refusal is thrown with the server's message.
 * @param {string} url
 * @param {BodyInit} body
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
export async function post(url, body, signal) {
  const MOST_ATTEMPTS = 20;
  for (let attempt = 1; ; attempt++) {
    const response = await fetch(url, { method: "POST", body, signal }).catch((/** @type {Error} */ error) => {
      throw error.name === "AbortError" ? error : new Error("mandel explore is no longer running.");
    });
    if (response.ok) return response;
    // Cancelled work takes a moment to give up its place.
    if (response.status !== 429 || attempt === MOST_ATTEMPTS) throw new Error(await response.text());
    await new Promise((resolve) => setTimeout(resolve, 25 * attempt));
  }
}

/**
 * Posts the flags in `address`, with `fields` set over them.
 * @param {string} route
 * @param {string} address
 * @param {Flags} fields
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
export function ask(route, address, fields, signal) {
  return post(route, new URLSearchParams(changed(address, fields)), signal);
}

/**
 * A small picture of `address`.
 * @param {string} address
 * @param {string} size
 * @param {AbortSignal} signal
 * @returns {Promise<string>} its URL, to be revoked
 */
export async function thumbnail(address, size, signal) {
  const response = await ask("/thumbnail", address, { size, pass: "antialiased", tab: `${TAB}-thumbnails` }, signal);
  return URL.createObjectURL(await response.blob());
}
