/** Names come from users' files, and must stay text in a hover. */

export function escape(text: string): string {
  // Entities, unlike backslashes, also keep addresses from becoming links and `$(name)` from becoming an icon.
  return text.replace(/\s+/g, ' ').replace(/[!-/:-@[-`{-~]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** The editor decodes a command's address twice, so no percent sign may be left after the first time. */
export function commandAddress(command: string, ...values: unknown[]): string {
  const query = encodeURIComponent(JSON.stringify(values).replaceAll('%', '\\u0025'));
  return `command:${command}?${query.replaceAll('(', '%28').replaceAll(')', '%29')}`;
}

export function commandLink(title: string, command: string, ...values: unknown[]): string {
  return `[${escape(title)}](${commandAddress(command, ...values)})`;
}
