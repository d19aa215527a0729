import { BLOCK_BYTES, hexRows, problemOf } from "../../core/edid/blocks.js";
import { compareEdids } from "../../core/edid/compare.js";
import type { FieldComparison } from "../../core/edid/compare.js";
import { decodeEdid } from "../../core/edid/decode.js";
import { edidFields, knownPartOf, unknownFields } from "../../core/edid/fields.js";
import { InputError, PanelError } from "../../core/errors.js";
import type { PanelFlags } from "../jig/chosen-panel.js";
import { isSameFile, writeWholeFile } from "../../core/files/write-file.js";
import { findProfile } from "../../core/profile/library.js";
import { isModelOf, needEdidOf } from "../../core/profile/parse.js";
import type { Profile } from "../../core/profile/schema.js";
import { edidInFiles } from "./edid-source.js";
import type { SourceEdid } from "./edid-source.js";
import { ExitCode } from "./exit-code.js";
import { fieldTable } from "./field-table.js";
import { print, printError, setJsonResult } from "./print.js";

export interface EdidCommandFlags extends PanelFlags {
  panel?: string;
  fromPanel?: boolean;
  map?: string;
  allowBadEdid?: boolean;
  json?: boolean;
  hex?: boolean;
  out?: string;
}

const NOT_READ = "not read";

export async function edidCommand(
  files: readonly string[],
  flags: EdidCommandFlags,
): Promise<ExitCode> {
  const { panel, fromPanel = false, json, hex, out } = flags;
  if (files.length > 0 === fromPanel)
    throw new InputError("edid needs a file, or else --from-panel");
  if (!fromPanel && (flags.port ?? flags.attach ?? flags.image ?? flags.devtools) !== undefined)
    throw new InputError("a jig is of use here only with --from-panel");
  if (fromPanel && flags.map !== undefined)
    throw new InputError("--map is of use only with a capture");
  const inputs = [...files.map((file) => file.replace(/#\d+$/, "")), panel];
  if (out !== undefined && inputs.some((input) => input !== undefined && isSameFile(out, input)))
    throw new InputError(`--out ${out} would replace a file that is read; choose another`);
  const profile = panel === undefined ? undefined : findProfile(panel);
  const { bytes: edid, unread }: SourceEdid = fromPanel
    ? { bytes: await readAttached(flags, profile) }
    : await edidInFiles(files, { ...flags, mustBeWhole: hex === true || out !== undefined });
  const unknown = unread ? unknownFields(edid) : [];
  const isKnown = (field: string): boolean => !unknown.includes(field);
  const comparison =
    profile &&
    compareEdids(
      edid,
      needEdidOf(profile, "leave out --panel").subarray(0, fromPanel ? BLOCK_BYTES : undefined),
    ).map((row): FieldComparison =>
      isKnown(row.field) ? row : { ...row, found: NOT_READ, result: "differs" },
    );
  if (out !== undefined) writeWholeFile(out, edid);

  if (hex) print(hexRows(edid).join("\n"));
  else if (json)
    setJsonResult({
      ...(unread ? knownPartOf(edid) : decodeEdid(edid)),
      hex: Buffer.from(edid).toString("hex"),
      unread,
      comparison,
    });
  else {
    print(
      profile && comparison
        ? comparisonText(comparison, edid, profile)
        : fieldTable(
            edidFields(edid).map(([field, value]) => [field, isKnown(field) ? value : NOT_READ]),
          ),
    );
    if (out !== undefined) print(`\nWrote ${edid.length} bytes to ${out}`);
  }
  return comparison?.some(({ result }) => result === "differs")
    ? ExitCode.PanelFailed
    : ExitCode.Pass;
}

async function readAttached(
  flags: EdidCommandFlags,
  profile: Profile | undefined,
): Promise<Uint8Array> {
  const { attachedOf, readRom } = await import("../jig/chosen-panel.js");
  const rom = await readRom(flags, attachedOf(flags) ?? profile);
  const { blocks, extensions } = decodeEdid(rom);
  const isValid = blocks[0]?.checksumIsRight === true;
  if (!isValid && !flags.allowBadEdid)
    throw new PanelError(`the panel's EDID ${problemOf(rom)}; --allow-bad-edid shows it as it is`);
  if (extensions > 0)
    printError(`note: the jig reads only the base block, and this one declares ${extensions} more`);
  return rom;
}

function comparisonText(
  comparison: readonly FieldComparison[],
  edid: Uint8Array,
  profile: Profile,
): string {
  const marks = { same: "same", unit: "of this unit", differs: "DIFFERS" };
  const rows = comparison.flatMap(({ field, found, wanted, result }) => [
    [field, found === NOT_READ ? "" : marks[result], found],
    ...(result === "same" ? [] : [["", "the profile's", wanted]]),
  ]);
  const isEqual = comparison.every(({ result }) => result !== "differs");
  const isSame = edid.length >= BLOCK_BYTES && isModelOf(profile, edid);
  if (comparison.some(({ found }) => found === NOT_READ))
    return `${fieldTable(rows)}\n\nToo little of it was read to show that it is the EDID of the ${profile.id}.`;
  const verdict = isEqual
    ? `It is the EDID of the ${profile.id}.`
    : isSame
      ? `It names the ${profile.id}, but differs from the profile's EDID.`
      : `It is of another model than the ${profile.id}.`;
  return `${fieldTable(rows)}\n\n${verdict}`;
}
