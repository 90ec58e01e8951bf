/** Whether `bytes` holds `marker`, read as Latin-1, at exactly `offset`. */
export function hasAt(bytes: Uint8Array, marker: string, offset = 0): boolean {
  for (let i = 0; i < marker.length; i++) {
    if (bytes[offset + i] !== marker.charCodeAt(i)) return false;
  }
  return true;
}

/** Whether `bytes` holds `marker` anywhere. Makes no string of a file that may be 32 MiB. */
export function contains(bytes: Uint8Array, marker: string): boolean {
  const first = marker.charCodeAt(0);
  for (let at = bytes.indexOf(first); at >= 0; at = bytes.indexOf(first, at + 1)) {
    if (hasAt(bytes, marker, at)) return true;
  }
  return false;
}
