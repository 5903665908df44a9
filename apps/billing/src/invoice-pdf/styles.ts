// Lengths are in points.

export const PAGE = { width: 595.28, height: 841.89, margin: 50, footerHeight: 26 };
export const CONTENT_WIDTH = PAGE.width - 2 * PAGE.margin;

export const COLOURS = { ink: '#1b2330', muted: '#5f6b7a', rule: '#dde2e8', accent: '#24457a' };

export interface Style {
  font: 'regular' | 'bold';
  size: number;
  lineHeight: number;
  colour: string;
}

export const STYLES = {
  title: { font: 'bold', size: 24, lineHeight: 32, colour: COLOURS.accent },
  subtitle: { font: 'regular', size: 11, lineHeight: 16, colour: COLOURS.muted },
  label: { font: 'bold', size: 8, lineHeight: 15, colour: COLOURS.muted },
  name: { font: 'bold', size: 10.5, lineHeight: 15.5, colour: COLOURS.ink },
  body: { font: 'regular', size: 9, lineHeight: 14, colour: COLOURS.ink },
  quiet: { font: 'regular', size: 9, lineHeight: 14, colour: COLOURS.muted },
  small: { font: 'regular', size: 7.5, lineHeight: 12, colour: COLOURS.muted },
} satisfies Record<string, Style>;

export function stampStyle(stamp: string): Style {
  const colour = { PAID: '#1a7445', VOID: '#b3261e' }[stamp.toUpperCase()] ?? COLOURS.muted;
  return { font: 'bold', size: 11, lineHeight: 16, colour };
}
