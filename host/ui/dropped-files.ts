/** Takes in what is dropped on the page: a profile or an EDID for the jig, or the files of a capture. */
import { readFileSync } from "node:fs";
import { InputError, messageOf } from "../../core/errors.js";
import { MAX_EDID_FILE_KB } from "../../core/edid/file.js";
import { DroppedCapture } from "./capture/dropped-capture.js";
import { Upload } from "./capture/upload.js";
import type { AnnouncedFile } from "./capture/upload.js";
import type { PageBackend } from "./page-backend.js";
import { readDropped } from "./profile-catalog.js";
import type { CatalogEntry } from "./profile-catalog.js";

export class DroppedFiles {
  /** A key is that of the upload. */
  open: { key: number; capture: DroppedCapture } | undefined;
  private arriving: { key: number; upload: Upload } | undefined;
  private lastKey = 0;
  /** What the user has chosen for a capture holds for the next one too. */
  private chosenPanel: CatalogEntry | undefined;

  constructor(private readonly backend: PageBackend) {}

  /** Gives its key. It replaces any upload that has not ended, such as that of a page that was closed. */
  begin(files: readonly AnnouncedFile[]): number {
    const upload = new Upload(files);
    this.arriving?.upload.remove();
    this.arriving = { key: ++this.lastKey, upload };
    return this.lastKey;
  }

  append(key: number, file: number, piece: Uint8Array): void {
    const upload = this.needUpload(key);
    try {
      upload.append(file, piece);
    } catch (error) {
      upload.remove();
      this.arriving = undefined;
      throw error;
    }
  }

  /** Says what the files were. If they are refused, an open capture stays open. */
  async end(key: number): Promise<"jig" | "capture"> {
    const upload = this.needUpload(key);
    this.arriving = undefined;
    let capture: DroppedCapture | undefined;
    try {
      upload.finish();
      capture = await this.take(upload);
    } finally {
      if (!capture) upload.remove();
    }
    if (!capture) return "jig";
    const isLatest = key === this.lastKey;
    const replaced = isLatest ? this.open?.capture : capture;
    if (isLatest) this.open = { key, capture };
    await replaced?.close();
    return "capture";
  }

  needCapture(key = this.open?.key): DroppedCapture {
    if (!this.open || this.open.key !== key) throw new InputError("that capture is no longer open");
    return this.open.capture;
  }

  choosePanel(key: number, panel: CatalogEntry): void {
    this.needCapture(key).choosePanel(panel);
    this.chosenPanel = panel;
  }

  async closeCapture(): Promise<void> {
    const { open } = this;
    this.open = undefined;
    await open?.capture.close();
  }

  close(): Promise<void> {
    this.arriving?.upload.remove();
    this.arriving = undefined;
    this.lastKey++;
    return this.closeCapture();
  }

  /** Some dumps of EDIDs are good CSV too, so a file is a capture only if it is nothing else. */
  private async take(upload: Upload): Promise<DroppedCapture | undefined> {
    const { backend } = this;
    const [file, second] = upload.files;
    const isSmall = file && !second && file.bytes <= MAX_EDID_FILE_KB * 1024;
    const dropped = isSmall && readDropped(file.name, readFileSync(upload.paths[0] as string));
    if (dropped) return void (await backend.act({ do: "take", dropped }));
    const panel = this.chosenPanel ?? backend.connection.choice ?? backend.catalog.entries[0];
    if (!panel) throw new InputError("there is no profile to check a capture against");
    return DroppedCapture.open(upload, panel, backend.station).catch((error: unknown) => {
      throw isSmall
        ? new InputError(`${messageOf(error)}. It holds no EDID or profile either.`)
        : error;
    });
  }

  private needUpload(key: number): Upload {
    if (this.arriving?.key !== key) throw new InputError("other files have been dropped since");
    return this.arriving.upload;
  }
}
