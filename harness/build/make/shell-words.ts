/** Splits a line of shell into commands and their words. Nothing is expanded, and nothing is run. */

export interface ShellCommand {
  words: string[];
  /** The file after `>`. */
  output?: string;
  /** The file after `<`. */
  input?: string;
}

const TOKEN =
  /(\s+|\\\n)|(#[^\n]*)|([;&|()]+)|(\d?(?:>>|>&|>|<))|'([^']*)'|"((?:[^"\\]|\\[\s\S]){0,4096})"|\\([\s\S])|(`[^`]*`|[\s\S])/y;

export function splitCommands(line: string): ShellCommand[] {
  const commands: ShellCommand[] = [{ words: [] }];
  let word: string | undefined;
  let redirection: string | undefined;
  const endWord = (): void => {
    const command = commands[commands.length - 1];
    if (word === undefined) return;
    if (redirection === undefined) command.words.push(word);
    else if (/^1?>>?$/.test(redirection)) command.output = word;
    else if (redirection === "<") command.input = word;
    word = redirection = undefined;
  };

  for (let index = 0; index < line.length; ) {
    // Only at the start of a word does `#` begin a comment.
    if (word !== undefined && line[index] === "#") {
      word += line[index++];
      continue;
    }
    TOKEN.lastIndex = index;
    const [all, blank, comment, separator, arrow, single, double, escaped, plain] = TOKEN.exec(line) as string[];

    index += all.length;
    if (blank ?? comment ?? separator ?? arrow) endWord();
    else word = (word ?? "") + (single ?? double?.replace(/\\(["\\$`])/g, "$1") ?? escaped ?? plain);
    if (separator) commands.push({ words: [] });
    if (arrow) redirection = arrow;
  }
  endWord();
  return commands.filter((command) => command.words.length > 0);
}
