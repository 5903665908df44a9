const graphemes = new Intl.Segmenter('en', { granularity: 'grapheme' });

/** Breaks at spaces and line ends, and within a word that is wider than a line. */
export function wrap(text: string, width: number, widthOf: (text: string) => number): string[] {
  // The font has whole accented letters, and no glyphs for control characters.
  const paragraphs = text
    .toWellFormed()
    .normalize('NFC')
    .trim()
    .split(/\r\n|[\r\n]/);
  return paragraphs.flatMap((paragraph) => {
    const lines: string[] = [];
    let line = '';
    for (const word of paragraph.split(/[ \p{Cc}]+/u).filter(Boolean)) {
      const longer = line ? `${line} ${word}` : word;
      if (widthOf(longer) <= width) {
        line = longer;
        continue;
      }
      if (line) lines.push(line);
      const pieces = widthOf(word) <= width ? [word] : breakWord(word, width, widthOf);
      line = pieces.pop() ?? '';
      lines.push(...pieces);
    }
    return [...lines, line];
  });
}

function breakWord(word: string, width: number, widthOf: (text: string) => number): string[] {
  const pieces: string[] = [];
  let piece = '';
  for (const { segment } of graphemes.segment(word)) {
    if (piece && widthOf(piece + segment) > width) {
      pieces.push(piece);
      piece = '';
    }
    piece += segment;
  }
  return [...pieces, piece];
}
