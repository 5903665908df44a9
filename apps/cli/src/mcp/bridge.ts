import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import { ErrorCode, isJSONRPCRequest, type JSONRPCMessage } from '@modelcontextprotocol/sdk/types.js';
import { ApiClient } from '../client/api-client';
import { requireConnection } from '../client/connection';
import type { GlobalFlags } from '../global-flags';
import { tell } from '../output/reading-log';

/** Hands each request to the server's /mcp, so that the tools are always those of its version. */
export async function bridgeToServer({ apiUrl, apiKey, verbose }: GlobalFlags): Promise<void> {
  const client = new ApiClient(
    requireConnection({ url: apiUrl, key: apiKey }),
    (message) => tell([message]),
    verbose,
  );
  const stdio = new StdioServerTransport();
  const answerTo = async (request: JSONRPCMessage): Promise<JSONRPCMessage> => {
    const headers = { accept: 'application/json, text/event-stream' };
    const response = await client.open({
      method: 'POST',
      path: '/mcp',
      body: JSON.stringify(request),
      headers,
      isRepeatable: false,
    });
    return (await response.json()) as JSONRPCMessage;
  };
  stdio.onerror = (error) => tell([error.message]);
  stdio.onmessage = (message) => {
    // A server without sessions has no use for notifications.
    if (!isJSONRPCRequest(message)) return;
    void answerTo(message)
      .catch((error: Error): JSONRPCMessage => ({
        jsonrpc: '2.0',
        id: message.id,
        error: { code: ErrorCode.InternalError, message: error.message },
      }))
      .then((answer) => stdio.send(answer));
  };
  await stdio.start();
}
