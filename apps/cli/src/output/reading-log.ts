/** Prints to standard error, which leaves standard output to the result. */
export function tell(lines: readonly string[], prefix = ''): void {
  // A cell's control characters must not reach the terminal.
  for (const line of lines) console.error(`${prefix}${line}`.replace(/\p{Cc}/gu, ' '));
}
