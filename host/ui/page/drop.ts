/** Sends the files that are dropped on the page, or chosen, to the server, which tells what they are. */
import { connection } from "./connection.js";
import { button, input, part } from "./elements.js";
import { ask, showError, showRefusal } from "./send.js";
import { showTab } from "./tabs.js";
import { UPLOAD_PIECE_BYTES } from "./view.js";
import type { WaveformSource } from "./view.js";

let drops = 0;

export function listenToDrops(): void {
  for (const id of ["browse", "capture-browse"]) button(id).onclick = () => input("file").click();
  input("file").onchange = () => {
    void drop([...(input("file").files ?? [])]);
    input("file").value = "";
  };
  document.ondragover = (event) => {
    event.preventDefault();
    document.body.classList.add("dragging");
  };
  document.ondragleave = () => document.body.classList.remove("dragging");
  document.ondrop = (event) => {
    event.preventDefault();
    document.body.classList.remove("dragging");
    const text = event.dataTransfer?.getData("text/plain");
    const files = [...(event.dataTransfer?.files ?? [])];
    void drop(files.length === 0 && text ? [new File([text], "the dropped text")] : files);
  };
}

async function drop(files: readonly File[]): Promise<void> {
  if (files.length === 0) return;
  const own = ++drops;
  const showProgress = (words: string): void => {
    if (own === drops) part("upload").textContent = words;
  };
  showRefusal("");
  try {
    showTab(await upload(files, showProgress));
  } catch (error) {
    if (own === drops) showError(error);
  }
  showProgress("");
}

async function upload(
  files: readonly File[],
  showProgress: (words: string) => void,
): Promise<WaveformSource> {
  for (const file of files) await checkReadable(file);
  const upload = await ask<number>({
    ask: "upload",
    files: files.map(({ name, size }) => ({ name, bytes: size })),
  });
  for (const [index, file] of files.entries()) {
    for (let at = 0; at < file.size; at += UPLOAD_PIECE_BYTES) {
      showProgress(`Reading ${file.name}: ${Math.floor((100 * at) / file.size)} %`);
      const piece = file.slice(at, at + UPLOAD_PIECE_BYTES);
      const { isTaken, text } = await connection.post(`/uploads/${upload}/${index}`, piece);
      if (!isTaken) throw new Error(text);
    }
  }
  return ask({ ask: "upload-end", upload });
}

/** A folder has a size too, and shows what it is only when it is read. */
async function checkReadable(file: File): Promise<void> {
  await file
    .slice(0, 1)
    .arrayBuffer()
    .catch(() => {
      throw new Error(`${file.name}: cannot be read; is it a folder?`);
    });
}
