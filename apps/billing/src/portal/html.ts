/** Markup that is safe as it stands. */
export class Html {
  constructor(readonly markup: string) {}
}

type Piece = Html | string | number | false | null | undefined | Piece[];

function markupOf(piece: Piece): string {
  if (piece instanceof Html) return piece.markup;
  if (Array.isArray(piece)) return piece.map(markupOf).join('');
  return piece === false ? '' : String(piece ?? '').replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** A template in which everything but other `html` is text. */
export function html(parts: TemplateStringsArray, ...pieces: Piece[]): Html {
  return new Html(parts.map((part, index) => markupOf(pieces[index - 1]) + part).join(''));
}
