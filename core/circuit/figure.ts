/** To three digits, for a message. */
export function figure(value: number): number {
  return Number(value.toPrecision(3));
}
