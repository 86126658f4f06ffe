/** A number (for its `'`), a name, a whole string or character, or a sign that may reach past the text. */
const PIECE = /\d[\w.']*|[\w$]+|"(?:[^"\\\r\n]|\\.)*"|'(?:[^'\\\r\n]|\\.)*'|\/[*/]|%:|[()[\]{};#\\"'\0]/g;

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

/** Why a piece of C text would not stay inside the brackets or the line that it is pasted into, if it would not. */
export function fragmentFault(text: string, semicolons: boolean): string | undefined {
  if (text.trim() === "") return "must not be empty";
  const open: string[] = [];
  for (const [piece] of text.matchAll(PIECE)) {
    switch (piece) {
      case "(":
      case "[":
      case "{":
        open.push(CLOSERS[piece]);
        break;
      case ")":
      case "]":
      case "}":
        if (open.pop() !== piece) return `has a "${piece}" that closes nothing`;
        break;
      case '"':
      case "'":
        return "has a quote that is not closed";
      case "/*":
      case "//":
        return "must not hold a comment";
      case "#":
      case "%:":
        return "must not hold a directive; a declaration may be #include <NAME>";
      case "\\":
      case "\0":
        return `must not hold ${JSON.stringify(piece)}`;
      case ";":
        if (!semicolons) return 'must not hold a ";"';
    }
  }
  return open.length > 0 ? `lacks a "${open.at(-1)}"` : undefined;
}
