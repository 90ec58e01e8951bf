import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { SERVICES, type Service } from './control-client.ts';
import type { Faults, Handler } from './faults.ts';

export type Routes = Record<Service | 'control', Handler>;

const HOST = '127.0.0.1';

/** One loopback port for all services. Each sees its requests without its own path prefix. */
export class Gateway {
  readonly url: string;
  readonly #server: Server;

  private constructor(server: Server) {
    this.#server = server;
    this.url = `http://${HOST}:${(server.address() as AddressInfo).port}`;
  }

  static async listen(port: number): Promise<Gateway> {
    // Clients in this process can be busy for seconds. An idle connection closed just as they
    // reuse it would look like an outage.
    const server = createServer({ keepAliveTimeout: 600_000 }).listen(port, HOST);
    try {
      await once(server, 'listening');
    } catch (cause) {
      const reason = (cause as Error).message;
      throw new Error(`The sandbox cannot listen on port ${port}: ${reason}`, { cause });
    }
    return new Gateway(server);
  }

  serve(routes: Routes, faults: Faults): void {
    const listener = getRequestListener(
      async (outer, { incoming }) => {
        const url = new URL(outer.url);
        const [, prefix, ...rest] = url.pathname.split('/');
        url.pathname = rest.join('/');
        const { method, headers, body, signal } = outer;
        const request = new Request(url, { method, headers, body, signal, ...{ duplex: 'half' } });

        if (prefix === 'control') return routes.control(request);
        const service = SERVICES.find((name) => name === prefix);
        if (!service) {
          const help = `This is a sandbox for trying and testing. It serves /${SERVICES.join(', /')}.`;
          return new Response(help, { status: prefix ? 404 : 200 });
        }
        const response = await faults.serve(service, request, routes[service]!);
        if (!response) incoming.socket.destroy();
        return response ?? RESPONSE_ALREADY_SENT;
      },
      // The sandbox often shares a process with the code under test, whose globals must stay real.
      { overrideGlobalObjects: false },
    );
    this.#server.on('request', (incoming, outgoing) => void listener(incoming, outgoing));
  }

  async close(): Promise<void> {
    const closed = once(this.#server.close(), 'close');
    this.#server.closeAllConnections();
    await closed;
  }
}
