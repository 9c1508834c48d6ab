/** Reads just enough of Python, R and TypeScript to find quoted text, and the paths that are put together from it. */

export interface Quoted {
  /** Offsets in the source, with the quotes. */
  start: number;
  end: number;
  text: string;
  /** The text with whatever is joined before it, such as `data/loans.csv` for `DATA / "loans.csv"`. */
  path: string;
}

const STRING = /"""[^]*?"""|'''[^]*?'''|`(?:\\.|[^`\\])*`|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/;
const tokensWith = (comment: string): RegExp =>
  new RegExp(
    `(?<comment>${comment})|(?<prefix>\\b[rRfF]{1,2})?(?<string>${STRING.source})|` +
      `(?<name>[\\p{L}_$][\\p{L}\\d_$.]*)(?<call>\\()?|<-|\\S|\\n`,
    'gu',
  );
const TOKENS = { hash: tokensWith('#.*'), slash: tokensWith('//.*|/\\*[^]*?\\*/') };

const JOINS_FOLDERS = /(^|\.)(join|joinpath|resolve|Path|path|here)$/;
const FIELD = /\$?\{([^{}]*)\}/g;
const LONGEST_PATH = 1000;
/** Stands for a part that cannot be worked out, such as the script's own folder. */
const UNKNOWN = '\0';

/** `constants` holds the paths that names were given, and carries them from one notebook cell to the next. */
export function quotedTexts(
  source: string,
  language: string,
  constants = new Map<string, string>(),
): Quoted[] {
  const found: Quoted[] = [];
  const calls: string[] = [];
  let path = UNKNOWN;
  let glue: string | undefined;
  let lastName: string | undefined;
  let assigned: string | undefined;
  const append = (part: string): void => {
    path = glue === undefined ? part : path + glue + part;
    if (path.length > LONGEST_PATH) path = UNKNOWN;
    glue = undefined;
  };
  const valueOf = (name: string): string => constants.get(name) ?? UNKNOWN;

  for (const match of source.matchAll(
    language === 'python' || language === 'r' ? TOKENS.hash : TOKENS.slash,
  )) {
    const [token] = match;
    const { comment, prefix = '', string, name, call } = match.groups!;
    if (comment) continue;
    if (string) {
      const text = unquote(string, /r/i.test(prefix));
      const hasFields = /f/i.test(prefix) || string.startsWith('`');
      append(hasFields ? text.replace(FIELD, (_, field: string) => valueOf(field)) : text);
      if (hasFields) found.push(...quotedInFields(token, match.index, language));
      found.push({ start: match.index, end: match.index + token.length, text, path: knownPart(path) });
    } else if (call || token === '(') {
      // In `DATA.joinpath(`, the folder comes before the call.
      const [, owner] = /^(.+)\.joinpath$/.exec(name ?? '') ?? [];
      if (owner) append(valueOf(owner));
      if (name?.endsWith('joinpath')) glue = '/';
      if (name && glueIn(name) === undefined) path = UNKNOWN;
      calls.push(name ?? '');
    } else if (name) {
      append(valueOf(name));
      lastName = name;
    } else if (token === ')') {
      calls.pop();
      glue = undefined;
    } else if (token === '/' || token === '+') glue = token === '/' ? '/' : '';
    else if (token === ',') glue = glueIn(calls.at(-1) ?? '');
    else if (token === '\n' || token === ';') {
      if (calls.length > 0) continue;
      if (assigned !== undefined) constants.set(assigned, path);
      assigned = lastName = glue = undefined;
    } else if (token !== '.') {
      if (['=', '<-', ':'].includes(token) && calls.length === 0) assigned ??= lastName;
      [path, glue] = [UNKNOWN, undefined];
    }
  }
  if (assigned !== undefined) constants.set(assigned, path);
  return found;
}

/** The `'age'` of `f"{row['age']}"`. */
function quotedInFields(string: string, offset: number, language: string): Quoted[] {
  return [...string.matchAll(FIELD)].flatMap(({ 0: field, index }) =>
    quotedTexts(field.slice(0, -1).replace('{', ' '), language).map((quoted) => ({
      ...quoted,
      start: offset + index + quoted.start,
      end: offset + index + quoted.end,
    })),
  );
}

function glueIn(call: string): string | undefined {
  return call === 'paste0' ? '' : JOINS_FOLDERS.test(call) ? '/' : undefined;
}

function unquote(string: string, isRaw: boolean): string {
  const text = string.slice(1, -1);
  return isRaw ? text : text.replace(/\\([\\"'`])/g, '$1');
}

/** What follows the last unknown folder. A name that is itself unknown in part is no path. */
function knownPart(path: string): string {
  const at = path.lastIndexOf(UNKNOWN);
  if (at < 0) return path;
  return /^[\\/]/.test(path.slice(at + 1)) ? path.slice(at + 1).replace(/^[\\/]+/, '') : '';
}
