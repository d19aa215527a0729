/** Sends the files that are dropped on the page, or chosen, to the server, which tells what they are. */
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
  const upload = await ask<number>({
    ask: "upload",
    files: files.map(({ name, size }) => ({ name, bytes: size })),
  });
  for (const [index, file] of files.entries()) {
    for (let at = 0; at < file.size; at += UPLOAD_PIECE_BYTES) {
      showProgress(`Reading ${file.name}: ${Math.floor((100 * at) / file.size)} %`);
      const base64 = await base64Of(file.slice(at, at + UPLOAD_PIECE_BYTES));
      if (base64 === undefined) throw new Error(`${file.name}: cannot be read; is it a folder?`);
      await ask({ ask: "upload-piece", upload, file: index, base64 });
    }
  }
  return ask({ ask: "upload-end", upload });
}

function base64Of(piece: Blob): Promise<string | undefined> {
  return new Promise((resolve) => {
    const reader = new FileReader();
    reader.onloadend = () => {
      const address = reader.result as string | null;
      resolve(address?.slice(address.indexOf(",") + 1));
    };
    reader.readAsDataURL(piece);
  });
}
