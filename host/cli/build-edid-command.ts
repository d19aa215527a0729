import { hexRows } from "../../core/edid/blocks.js";
import { decodeEdid } from "../../core/edid/decode.js";
import type { SizeMm } from "../../core/edid/encode-timing.js";
import { edidFields } from "../../core/edid/fields.js";
import { InputError } from "../../core/errors.js";
import { isSameFile, writeWholeFile } from "../../core/files/write-file.js";
import { findProfile } from "../../core/profile/library.js";
import { buildEdid } from "../analysis/video/build-edid.js";
import { fieldTable } from "./field-table.js";
import { modesOfFlag } from "./modeline-flag.js";
import { print, printError, setJsonResult } from "./print.js";

export interface BuildEdidFlags {
  panel?: string;
  modeline?: string[];
  size?: SizeMm;
  name?: string;
  maker?: string;
  product?: number;
  link?: "lvds" | "edp";
  bits?: number;
  json?: boolean;
  hex?: boolean;
  out?: string;
}

export function buildEdidCommand(flags: BuildEdidFlags): void {
  const { panel, modeline, name, maker, link, json, hex, out } = flags;
  if (panel === undefined && modeline === undefined)
    throw new InputError("build-edid needs --panel, --modeline or both");
  if (out !== undefined && panel !== undefined && isSameFile(out, panel))
    throw new InputError(`--out ${out} would replace the profile; choose another file`);
  const profile = panel === undefined ? undefined : findProfile(panel);
  const modes = modeline?.flatMap((text) => modesOfFlag(text, profile).modes);
  const { bytes, notes } = buildEdid({
    profile,
    modes: modes?.map(({ mode }) => mode),
    ...{ name, maker, link },
    sizeMm: flags.size,
    productCode: flags.product,
    bitsPerColor: flags.bits,
  });
  if (out !== undefined) writeWholeFile(out, bytes);

  if (hex) print(hexRows(bytes).join("\n"));
  else if (json)
    setJsonResult({ ...decodeEdid(bytes), hex: Buffer.from(bytes).toString("hex"), notes });
  else {
    const last =
      out === undefined ? hexRows(bytes).join("\n") : `Wrote ${bytes.length} bytes to ${out}`;
    print(`${fieldTable(edidFields(bytes))}\n\n${last}`);
  }
  for (const note of notes) printError(`note: ${note}`);
}
