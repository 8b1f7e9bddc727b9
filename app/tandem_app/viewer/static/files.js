// Notices the files that the user picks or drops.

import { byId } from "./dom.js";

/** Calls `onFiles` with each list of files that is picked or dropped. */
export function watchForFiles(onFiles) {
  const [picker, { classList }] = [byId("files"), document.body];
  byId("open").onclick = () => picker.click();
  picker.onchange = () => {
    if (picker.files.length) onFiles([...picker.files]);
    picker.value = "";
  };
  document.ondragover = (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    classList.add("dragging");
  };
  document.ondragleave = (event) => event.relatedTarget || classList.remove("dragging");
  document.ondrop = (event) => {
    classList.remove("dragging");
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    onFiles([...event.dataTransfer.files]);
  };
}
