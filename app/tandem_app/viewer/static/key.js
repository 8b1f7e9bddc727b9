// The API key. It is kept for this tab only, and never put in an address.

import { byId } from "./dom.js";

const STORED_AS = "tandem-api-key";
let asking = null;

export const currentKey = () => sessionStorage.getItem(STORED_AS) ?? "";

/** Resolves to whether the user confirmed a key; an empty one forgets it. Callers at one time share one dialog. */
export function askForKey(complaint = "") {
  const [dialog, field] = [byId("key-dialog"), byId("key")];
  asking ??= new Promise((resolve) => {
    byId("key-complaint").textContent = complaint;
    byId("key-cancel").onclick = () => dialog.close();
    field.value = dialog.returnValue = "";
    dialog.onclose = () => {
      const confirmed = dialog.returnValue === "use";
      if (confirmed) sessionStorage.setItem(STORED_AS, field.value.trim());
      asking = null;
      resolve(confirmed);
    };
    dialog.showModal();
  });
  return asking;
}
