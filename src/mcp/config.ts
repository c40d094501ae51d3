/** The configuration of `cordon mcp`: the usual `mcpServers`, and two keys of its own. */

import * as z from "zod/v4";
import type { Limits } from "../index.ts";

const texts = z.record(z.string(), z.string());
const serverSchema = z.object({
  command: z.string().optional(),
  args: z.array(z.string()).optional(),
  env: texts.optional(),
  cwd: z.string().optional(),
  type: z.string().optional(),
  url: z.string().optional(),
  headers: texts.optional(),
  disabled: z.boolean().optional(),
  needsApproval: z.union([z.boolean(), z.array(z.string())]).optional(),
});
const configSchema = z.object({
  mcpServers: z.record(z.string(), serverSchema),
  limits: z.record(z.string(), z.number()).optional(),
  startTimeout: z.number().positive().max(3_600_000).default(20_000),
});

export type ServerConfig = z.infer<typeof serverSchema>;
export type Config = Omit<z.infer<typeof configSchema>, "limits"> & { limits?: Limits };

/** A key that is meant to ask for approval must not be ignored as other clients' keys are. */
function checkApprovalKeys(object: object, path: string, allowed?: string): void {
  const key = Object.keys(object).find(
    (each) => each !== allowed && /^(need|require).*approv|^approvals?$/i.test(each),
  );
  if (key !== undefined) throw new Error(`${path}${key} is unknown. List tools in needsApproval of their server`);
}

export function parseConfig(text: string): Config {
  const json = JSON.parse(text);
  const { data, error } = configSchema.safeParse(json);
  if (error) throw new Error(`${error.issues[0].path.join(".") || "the file"}: ${error.issues[0].message}`);
  checkApprovalKeys(json, "");
  for (const name in data.mcpServers) checkApprovalKeys(json.mcpServers[name], `mcpServers.${name}.`, "needsApproval");
  return data;
}
