const KEY_ITEM = 'runrate.key';
const WORKSPACE_ITEM = 'runrate.workspace';

/** A key lives as long as its tab. */
export const apiKey = {
  get: () => sessionStorage.getItem(KEY_ITEM),
  set: (key: string) => sessionStorage.setItem(KEY_ITEM, key),
  forget: () => sessionStorage.removeItem(KEY_ITEM),
};

/** Each tab keeps its own workspace, and a new tab opens the one that was chosen last. */
export const chosenWorkspace = {
  get: () => sessionStorage.getItem(WORKSPACE_ITEM) ?? localStorage.getItem(WORKSPACE_ITEM),
  set(id: string) {
    sessionStorage.setItem(WORKSPACE_ITEM, id);
    localStorage.setItem(WORKSPACE_ITEM, id);
  },
};

/** Takes the key from a link such as the demo's, and leaves none in the address or the tab's history. */
export function adoptKeyFromAddress(): boolean {
  const key = new URLSearchParams(location.hash.slice(1)).get('key');
  if (!key) return false;
  apiKey.set(key);
  history.replaceState(null, '', location.pathname + location.search);
  return true;
}
