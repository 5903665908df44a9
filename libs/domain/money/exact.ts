/** A figure has outgrown what a JSON number holds exactly. */
export class AmountOverflowError extends Error {}

/** Returns `minorUnits`, or throws rather than let a rounded figure pass for an exact one. */
export function exactAmount(minorUnits: number, what: string): number {
  if (Number.isSafeInteger(minorUnits)) return minorUnits;
  throw new AmountOverflowError(`${what} is beyond ${Number.MAX_SAFE_INTEGER} minor units`);
}
