/** What a built EDID says beside its modes, and which of that nobody has given. */
import { decodeEdid, detailedTimingsOf } from "../../../core/edid/decode.js";
import type { DecodedEdid } from "../../../core/edid/decode.js";
import type { SizeMm } from "../../../core/edid/encode-timing.js";
import { MODEL_YEAR, NAME_CHARS, SRGB } from "../../../core/edid/encode.js";
import type { DisplayFacts } from "../../../core/edid/encode.js";
import { productText } from "../../../core/edid/identity.js";
import { InputError } from "../../../core/errors.js";
import { edidOf } from "../../../core/profile/parse.js";
import type { Profile } from "../../../core/profile/schema.js";
import type { VideoMode } from "./mode.js";

/** Each of these overrules the profile. */
export interface StatedFacts {
  /** Of the picture. */
  sizeMm?: SizeMm | undefined;
  name?: string | undefined;
  /** A PNP id, such as AUO. */
  maker?: string | undefined;
  productCode?: number | undefined;
  link?: "lvds" | "edp" | undefined;
  bitsPerColor?: number | undefined;
}

const PLACEHOLDER = { maker: "XXX", productCode: 0 };
const DEPTHS = [6, 8, 10, 12, 14, 16];
/** The base block has one byte of centimetres for each side. */
const SIDE_MM = { min: 10, max: 2550 };
const MAKER = /^[A-Z]{3}$/;

export function displayFactsOf(
  stated: StatedFacts,
  profile: Profile | undefined,
  { horizontal, vertical }: VideoMode,
): { facts: DisplayFacts; notes: string[] } {
  const edid = profile && edidOf(profile);
  const own = edid && decodeEdid(edid);
  const identity = own && MAKER.test(own.manufacturer) ? own : undefined;
  const maker = stated.maker ?? identity?.manufacturer;
  const productCode = stated.productCode ?? identity?.productCode;
  const { widthMm: width, heightMm: height } = profile?.video ?? {};
  const sizeMm = stated.sizeMm ?? (width && height ? { width, height } : own && screenSizeOf(own));
  const facts: DisplayFacts = {
    maker: maker ?? PLACEHOLDER.maker,
    productCode: productCode ?? PLACEHOLDER.productCode,
    name:
      stated.name ?? profile?.id.slice(0, NAME_CHARS) ?? `${horizontal.active}x${vertical.active}`,
    sizeMm: sizeMm && roundedSize(sizeMm),
    bitsPerColor: stated.bitsPerColor ?? profile?.link.bitsPerColor,
    isDisplayPort: (stated.link ?? profile?.link.type) === "edp",
    gamma: own?.gamma ?? SRGB.gamma,
    chromaticity: own?.chromaticity ?? SRGB.chromaticity,
  };
  checkFacts(facts);
  const placeholders = [
    maker === undefined && `the maker ${facts.maker}`,
    productCode === undefined && `the product code ${productText(facts.productCode)}`,
    `the model year ${MODEL_YEAR}`,
  ].filter(Boolean);
  const notes = [
    !facts.sizeMm &&
      "no physical size is known, so the EDID states none, and a source cannot work out its dots per inch",
    facts.bitsPerColor === undefined && "no colour depth is known, so the source will choose one",
    !own && "no colours are known, so the EDID states those of sRGB, with a gamma of 2.2",
    own && own.gamma === undefined && `no gamma is known, so the EDID states ${facts.gamma}`,
    `these fields cannot be left out, and hold placeholders: ${placeholders.join(", ")}`,
  ];
  return { facts, notes: notes.filter((note) => typeof note === "string") };
}

function roundedSize({ width, height }: SizeMm): SizeMm {
  return { width: Math.round(width), height: Math.round(height) };
}

/** A timing's millimetres are finer than the centimetres, but some makers put the aspect ratio there. */
export function screenSizeOf(decoded: DecodedEdid): SizeMm | undefined {
  if (!decoded.sizeCm) return undefined;
  const coarse = { width: 10 * decoded.sizeCm.width, height: 10 * decoded.sizeCm.height };
  const { widthMm = 0, heightMm = 0 } = detailedTimingsOf(decoded)[0] ?? {};
  const isNear = (fine: number, rough: number): boolean =>
    isSide(fine) && Math.abs(fine - rough) < 10;
  return isNear(widthMm, coarse.width) && isNear(heightMm, coarse.height)
    ? { width: widthMm, height: heightMm }
    : coarse;
}

function isSide(mm: number): boolean {
  return mm >= SIDE_MM.min && mm <= SIDE_MM.max;
}

function checkFacts({ maker, productCode, name, sizeMm, bitsPerColor }: DisplayFacts): void {
  if (!MAKER.test(maker))
    throw new InputError(
      `the maker is ${JSON.stringify(maker)}, but must be three capital letters, such as AUO`,
    );
  if (!Number.isInteger(productCode) || productCode < 0 || productCode > 0xffff)
    throw new InputError(
      `the product code is ${productCode}, but must be a whole number from 0 to 65535`,
    );
  if (!/^[!-~]([ -~]*[!-~])?$/.test(name) || name.length > NAME_CHARS)
    throw new InputError(
      `the name is ${JSON.stringify(name)}, but must be 1 to ${NAME_CHARS} ASCII characters, with no space at either end`,
    );
  if (sizeMm && !(isSide(sizeMm.width) && isSide(sizeMm.height)))
    throw new InputError(
      `the size is ${sizeMm.width} x ${sizeMm.height} mm, but each side must be ${SIDE_MM.min} to ${SIDE_MM.max} mm`,
    );
  if (bitsPerColor !== undefined && !DEPTHS.includes(bitsPerColor))
    throw new InputError(
      `the depth is ${bitsPerColor} bits a colour, but an EDID can state only ${DEPTHS.join(", ")}`,
    );
}
