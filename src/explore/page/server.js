// The calls to mandel. All arithmetic on coordinates happens there, where every digit is kept.

/**
 * Posts the flags in `address`, with `fields` set over them. A refusal is thrown with the server's message.
 * @param {string} route
 * @param {string} address
 * @param {Record<string, string>} fields
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
export async function ask(route, address, fields, signal) {
  const body = new URLSearchParams(changed(address, fields));
  for (let attempt = 1; ; attempt++) {
    const response = await fetch(route, { method: "POST", body, signal }).catch((/** @type {Error} */ error) => {
      throw error.name === "AbortError" ? error : new Error("mandel explore is no longer running.");
    });
    if (response.ok) return response;
    // Cancelled work takes a moment to give up its place.
    if (response.status !== 429 || attempt === 20) throw new Error(await response.text());
    await new Promise((resolve) => setTimeout(resolve, 25 * attempt));
  }
}

/**
 * `address` with these flags set, or removed where the value is empty.
 * @param {string} address
 * @param {Record<string, string>} flags
 * @returns {string}
 */
export function changed(address, flags) {
  const all = new URLSearchParams(address);
  for (const [name, value] of Object.entries(flags)) {
    if (value) all.set(name, value);
    else all.delete(name);
  }
  return all.toString();
}
