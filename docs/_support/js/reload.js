// After the site has been published again, the files of a page that is still open may be gone.

const UPDATED = "This site has been updated since you opened the page.";

/** @type {(isFileGone: boolean) => string} what to do about a file that failed to load */
export const advice = (isFileGone) =>
  isFileGone ? `${UPDATED} Reload the page.` : "Check the connection, and try again.";

/** Show a bar with a Reload button. It brings its own style, since the site's may be gone. */
export function offerReload() {
  if (document.querySelector("#reload")) return;
  const bar = Object.assign(document.createElement("div"), { id: "reload", role: "alert" });
  const reload = Object.assign(document.createElement("button"), { textContent: "Reload" });
  bar.style.cssText =
    "position:fixed;inset:auto 0 0;z-index:9;padding:12px;font:16px/1.5 system-ui;text-align:center;color:#000;background:#ffe9a8";
  reload.style.cssText =
    "padding:4px 12px;border:1px solid;font:inherit;color:inherit;cursor:pointer";
  reload.onclick = () => location.reload();
  bar.append(`${UPDATED} Reloading keeps your saved edits. `, reload);
  document.body.append(bar);
}

/**
 * Ask the host whether a file that failed to load is gone, and if so offer a reload.
 * @param {string | URL} address
 */
export async function isGone(address) {
  const response = await fetch(address, { method: "HEAD", cache: "no-store" }).catch(() => {});
  if (response?.status === 404) offerReload();
  return response?.status === 404;
}
