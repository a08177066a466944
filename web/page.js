// What the page does for the program. src/app/web/page.rs and src/app/game/storage/browser.rs
// call these.

import { inGesture } from "./files.js";

let copyResult;

export function parameter(name) {
  const [fragment, query] = [location.hash, location.search].map((part) => new URLSearchParams(part.slice(1)));
  return fragment.get(name) ?? query.get(name) ?? undefined;
}

export function started() {
  dispatchEvent(new Event("murmur-started"));
}

export function stopped(why) {
  dispatchEvent(new CustomEvent("murmur-stopped", { detail: why }));
}

// After the #, so that the scene is never sent to the host.
export function putInAddress(packedScene) {
  history.replaceState(null, "", `${location.pathname}#scene=${packedScene}`);
}

export async function copyAddress() {
  const copy = () => navigator.clipboard.writeText(location.href);
  // A page that is not served securely has no clipboard.
  copyResult = Boolean(navigator.clipboard) && (await inGesture("Copy the link", copy));
}

export function takeCopyResult() {
  const result = copyResult;
  copyResult = undefined;
  return result;
}

export function stored(key) {
  return localStorage.getItem(key) ?? undefined;
}

export function store(key, text) {
  localStorage.setItem(key, text);
}

export function setAside(key) {
  for (let number = 1; ; number++) {
    const aside = `${key}-damaged-${number}`;
    if (stored(aside) === undefined) {
      store(aside, stored(key));
      localStorage.removeItem(key);
      return aside;
    }
  }
}
