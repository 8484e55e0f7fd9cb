import { createInterface } from 'node:readline';

export interface Questions {
  confirm(question: string, byDefault: boolean): Promise<boolean>;
  /** Asks again for as long as `problemWith` objects. An empty answer is always taken. */
  ask(question: string, problemWith: (answer: string) => string | undefined): Promise<string>;
  close(): void;
}

export const DEFAULT_ANSWERS: Questions = {
  confirm: async (_, byDefault) => byDefault,
  ask: async () => '',
  close() {},
};

export function questionsOnTerminal(): Questions {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  // Lines are queued, so that answers typed ahead are not lost.
  const lines = terminal[Symbol.asyncIterator]();
  const giveUp = (): never => {
    process.stderr.write('\nNothing was written.\n');
    process.exit(130);
  };
  let isOpen = true;
  terminal.on('SIGINT', giveUp).on('close', () => {
    isOpen = false;
  });

  const ask: Questions['ask'] = async (question, problemWith) => {
    terminal.setPrompt(`${question} `);
    if (isOpen) terminal.prompt();
    const { done, value } = await lines.next();
    const answer: string = done ? giveUp() : value.trim();
    const problem = answer && problemWith(answer);
    if (!problem) return answer;
    process.stderr.write(`${problem}\n`);
    return ask(question, problemWith);
  };
  return {
    ask,
    async confirm(question, byDefault) {
      const answer = await ask(`${question} ${byDefault ? '[Y/n]' : '[y/N]'}`, (given) =>
        /^(y|yes|n|no)$/i.test(given) ? undefined : 'Answer y or n.',
      );
      return answer ? /^y/i.test(answer) : byDefault;
    },
    close: () => terminal.close(),
  };
}
