// Links, proofs and addresses, as they come out of mail, chat and PDFs.

/**
 * Takes away line breaks, the marks that quote a reply, invisible characters, and any brackets or
 * punctuation at either end. All that Sheepskin hands out starts and ends in base64url's alphabet.
 */
export function unpaste(text: string): string {
  const joined = text
    .replace(/^[ \t>]+/gm, '')
    .replace(/[\s\p{Cf}]+/gu, '')
    .replace(/%7e/gi, '~');
  return joined.slice(joined.search(/[a-z\d]/i), joined.search(/[\w-][^\w-]*$/) + 1);
}

/** What follows the # of an address, or all of anything else. */
export function fragmentOf(text: string): string {
  const whole = unpaste(text);
  return whole.slice(whole.indexOf('#') + 1);
}

/** Whether it is an address that ends before its fragment has said what it holds. */
export function endsEarly(text: string): boolean {
  return /^https?:\/\/[^#]*(#\d{0,3})?$/i.test(unpaste(text));
}

/** Kept apart from reading a proof, which takes a library that a link's page can do without. */
export function looksLikeProof(text: string): boolean {
  const fragment = fragmentOf(text);
  return !endsEarly(text) && (fragment.includes('~') || /^(eyJ|ey?$)/.test(fragment));
}
