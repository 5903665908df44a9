export const LIMITS = {
  rowsPerRequest: 25_000,
  bytesPerRequest: 32 * 1024 * 1024,
  idLength: 255,
  textLength: 2_000,
  customVariables: 100,
  /** Low enough that a year of the highest daily price is still an exact JSON number. */
  amountMinorUnits: 10_000_000_000_000,
  quantity: 1_000_000_000,
  intervalCount: 1_000,
} as const;
