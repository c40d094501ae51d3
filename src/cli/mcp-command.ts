/** `cordon mcp`. The server is in src/mcp, whose bundle only this command loads. */

import { readText } from "./files.ts";
import { anyText, type Manual, packageVersion, parseCall } from "./flags.ts";
import { CommandError, Status } from "./status.ts";

const mcpFlags = {
  config: { takes: anyText("FILE", "the name of a file"), help: "A JSON file with mcpServers." },
};

const manual: Manual = {
  command: "cordon mcp",
  usage: `Usage: cordon mcp --config FILE

An MCP server on standard input and output. It offers the tools of the servers
in FILE to scripts, through two tools of its own: search and execute.`,
  notes: "Exit status: 0 once the client has gone; 2 for a wrong call or configuration.",
};

export async function mcpCommand(args: string[]): Promise<number> {
  const call = parseCall(manual, mcpFlags, args);
  if (call === undefined) return Status.Success;
  const { config } = call.flags;
  if (config === undefined || call.words.some(({ flag }) => flag === undefined) || call.rest.length > 0) {
    throw new CommandError("cordon mcp takes --config FILE, and nothing else");
  }
  const text = readText(config);
  const { prepareServer } = await import("../mcp/index.ts");
  let serve: () => Promise<void>;
  try {
    serve = prepareServer(text, packageVersion());
  } catch (error) {
    throw new CommandError(`cannot use ${config}: ${(error as Error).message}`);
  }
  await serve();
  return Status.Success;
}
