// What the pages and the SDKs use that the oldest supported browsers lack. Only those load this.
import 'core-js/stable/array/from-async.js';
import 'core-js/stable/array/to-reversed.js';
import 'core-js/stable/array/to-sorted.js';
import 'core-js/stable/array/to-spliced.js';
import 'core-js/stable/array/with.js';
import 'core-js/stable/iterator/index.js';
import 'core-js/stable/map/group-by.js';
import 'core-js/stable/object/group-by.js';
import 'core-js/stable/promise/with-resolvers.js';
import 'core-js/stable/set/index.js';
import 'core-js/stable/string/is-well-formed.js';
import 'core-js/stable/string/to-well-formed.js';

/* eslint-disable @typescript-eslint/unbound-method -- they are only tested for, not called. */
URL.parse ??= (url, base) => {
  try {
    return new URL(url, base);
  } catch {
    return null;
  }
};

URL.canParse ??= (url, base) => URL.parse(url, base) !== null;

AbortSignal.any ??= (signals) => {
  const any = new AbortController();
  for (const signal of signals) {
    if (signal.aborted) any.abort(signal.reason);
    signal.addEventListener('abort', () => any.abort(signal.reason), { signal: any.signal });
  }
  return any.signal;
};
