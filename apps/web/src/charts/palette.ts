export const COLORS = {
  indigo: '#6366f1',
  green: '#10a871',
  mint: '#5fd4a8',
  blue: '#38a5f0',
  amber: '#f5a623',
  red: '#ef5466',
  purple: '#b572e8',
  teal: '#0e8f9e',
  pink: '#f08bbd',
  grey: '#94a0b4',
};

const { indigo, green, amber, blue, red, purple, teal, pink } = COLORS;
export const SERIES_COLORS = [indigo, green, amber, blue, red, purple, teal, pink];

/** A chart cannot read the style sheet, so these repeat its colours. */
export const inkFor = (isDark: boolean) =>
  isDark
    ? { text: '#e7e9f0', muted: '#a0a8ba', line: '#2a2f3f', surface: '#171a24' }
    : { text: '#171a26', muted: '#5b6478', line: '#e6e8ef', surface: '#ffffff' };

export function tooltipFor(isDark: boolean) {
  const { text, line, surface } = inkFor(isDark);
  return {
    confine: true,
    backgroundColor: surface,
    borderColor: line,
    textStyle: { color: text, fontSize: 13 },
  };
}
