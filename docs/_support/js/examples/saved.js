// A reader's edits, kept in their browser.
//
// Format 1: the key is "kserver:edit:PATH#ID", and the value is {"version": 1, "code": "..."}.
// Later releases must go on reading it. What a later release wrote is left as it is.

const VERSION = 1;
const prefix = () => `kserver:edit:${location.pathname.replace(/index\.html$/, "")}#`;

/** This page's edits, by the ids of their examples. */
export function savedEdits() {
  /** @type {Map<string, string>} */
  const edits = new Map();
  for (const key of attempt(() => Object.keys(localStorage).sort()) ?? []) {
    const saved = key.startsWith(prefix()) && attempt(() => JSON.parse(localStorage[key]));
    if (saved?.version === VERSION && typeof saved.code === "string")
      edits.set(key.slice(prefix().length), saved.code);
  }
  return edits;
}

/** @type {(id: string, code: string | undefined) => boolean} whether the browser took it */
export function saveEdit(id, code) {
  const key = prefix() + id;
  if (attempt(() => JSON.parse(localStorage[key]))?.version > VERSION) return false;
  const write = () => {
    if (code === undefined) localStorage.removeItem(key);
    else localStorage.setItem(key, JSON.stringify({ version: VERSION, code }));
    return true;
  };
  return attempt(write) ?? false;
}

/** @type {<T>(action: () => T) => T | undefined} storage may be full, damaged or forbidden */
function attempt(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}
