// A file's text and its comments, with the questions about layout that editing asks of them.
import type { Span } from './text.js';

export class Source {
  /** `comments` are in order. One that runs to the end of its line stops before the line end. */
  constructor(
    readonly text: string,
    private readonly comments: readonly Span[],
  ) {}

  slice({ start, end }: Span): string {
    return this.text.slice(start, end);
  }

  spansLines(span: Span): boolean {
    return this.slice(span).includes('\n');
  }

  lineStart(at: number): number {
    return at && this.text.lastIndexOf('\n', at - 1) + 1;
  }

  /** Where the line's text ends, before any CR. */
  lineEnd(at: number): number {
    const feed = this.text.indexOf('\n', at);
    if (feed < 0) return this.text.length;
    return feed > at && this.text[feed - 1] === '\r' ? feed - 1 : feed;
  }

  /** The start of the line after the one on which `at` lies, or the end of the text. */
  nextLine(at: number): number {
    return this.text.indexOf('\n', at) + 1 || this.text.length;
  }

  /** The white space that begins the line on which `at` lies. */
  indentAt(at: number): string {
    const start = this.lineStart(at);
    return this.text.slice(start, this.skipSpaces(start));
  }

  startsLine(at: number): boolean {
    return this.skipSpaces(this.lineStart(at)) >= at;
  }

  endsLine(at: number): boolean {
    return at === this.text.length || this.text[at] === '\n' || this.text[at] === '\r';
  }

  /** Past spaces and tabs. */
  skipSpaces(at: number): number {
    while (this.text[at] === ' ' || this.text[at] === '\t') at++;
    return at;
  }

  /** Past line ends too. */
  skipWhiteSpace(at: number): number {
    while (/[ \t\r\n]/.test(this.text[at] ?? '')) at++;
    return at;
  }

  /** Past comments too. */
  skipToCode(at: number): number {
    for (;;) {
      at = this.skipWhiteSpace(at);
      const comment = this.commentAt(at);
      if (!comment) return at;
      at = comment.end;
    }
  }

  /** The start of the comment lines that stand directly above the line of `at`, or of that line. */
  commentsAbove(at: number): number {
    let start = this.lineStart(at);
    while (start && this.commentAt(this.skipSpaces(this.lineStart(start - 1)))) {
      start = this.lineStart(start - 1);
    }
    return start;
  }

  commentAt(at: number): Span | undefined {
    const comment = this.comments[this.#firstFrom(at)];
    return comment?.start === at ? comment : undefined;
  }

  commentsIn({ start, end }: Span): Span[] {
    return this.comments.slice(this.#firstFrom(start), this.#firstFrom(end));
  }

  /** Whether the span's last comment would swallow what is put after it on the same line. */
  endsInLineComment(span: Span): boolean {
    const last = this.commentsIn(span).at(-1);
    if (!last || this.text.startsWith('/*', last.start)) return false;
    return !this.spansLines({ start: last.end, end: span.end });
  }

  /** The index of the first comment that starts at `at` or later. */
  #firstFrom(at: number): number {
    let [low, high] = [0, this.comments.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.comments[middle]!.start < at) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
