/** The CIE 1931 lightness curve. Lightness and luminance both run from 0 to 1. */

const KNEE_LIGHTNESS = 0.08;
/** The slope of the straight part below the knee: (29/3)^3 / 100. */
const KAPPA = 9.033;

export function luminanceOf(lightness: number): number {
  if (lightness <= KNEE_LIGHTNESS) return lightness / KAPPA;
  const root = (lightness + 0.16) / 1.16;
  return root * root * root;
}

export function lightnessOf(luminance: number): number {
  if (luminance <= KNEE_LIGHTNESS / KAPPA) return luminance * KAPPA;
  return 1.16 * Math.cbrt(luminance) - 0.16;
}
