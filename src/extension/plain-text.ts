/** Names come from users' files, and must stay text where the editor reads marks in a plain string. */

/** For notifications and prompts, which make a link, even to a command, of `[text](target)`. */
export function withoutLinks(text: string): string {
  return text.replaceAll('](', '] (');
}

/** For picks, code lenses and the status bar, which make an icon of `$(name)`. */
export function withoutIcons(text: string): string {
  return text.replace(/(?<!\\)\$\([a-z0-9-]+(?:~[a-z]+)?\)/gi, '\\$&');
}
