// A worker with one instance of Frond. Its first message is the module, and each later one a request.

import { type Answer, type Request, instantiate } from "./module.js";

export type Order = { request: Request; body?: Uint8Array };
export type News = { printed: string } | { answer: Answer } | { crash: string };

const MOST_OUTPUT = 1 << 16;
/** So many writes are passed on at once. After them, a script that prints without end is heard twenty times a second. */
const PROMPT_WRITES = 200;

const tell = (news: News, ...transfer: Transferable[]) => postMessage(news, { transfer });

let [output, writes, toldAt] = ["", 0, 0];

function print(text: string) {
  output += text;
  if (output.length > 2 * MOST_OUTPUT) output = `…${output.slice(-MOST_OUTPUT)}`;
  if (writes++ > PROMPT_WRITES && performance.now() - toldAt < 50) return;
  toldAt = performance.now();
  tell({ printed: output });
}

onmessage = ({ data: module }: MessageEvent<WebAssembly.Module>) => {
  const started = instantiate(module, print);
  onmessage = async ({ data: { request, body } }: MessageEvent<Order>) => {
    try {
      const answer = (await started)(request, body);
      if (request.kind === "run") tell({ printed: output });
      tell({ answer }, answer.body.buffer);
    } catch (crash) {
      tell({ crash: (crash as Error).message });
    }
  };
};
