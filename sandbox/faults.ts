import { setTimeout as sleep } from 'node:timers/promises';
import { SERVICES, type Fault, type Service } from './control-client.ts';

export type Handler = (request: Request) => Response | Promise<Response>;

/** The faults in force, and the count of requests to each service. */
export class Faults {
  readonly counts = Object.fromEntries(SERVICES.map((name) => [name, 0])) as Record<
    Service,
    number
  >;
  readonly #active = new Map<Service, Fault>();

  set(service: Service, fault: Fault | null): void {
    if (fault) this.#active.set(service, { ...fault });
    else this.#active.delete(service);
  }

  clear(): void {
    this.#active.clear();
  }

  /** Passes a request to a service through its fault. Null means: drop the connection. */
  async serve(service: Service, request: Request, handle: Handler): Promise<Response | null> {
    const fault = this.#active.get(service);
    // A browser's preflight is neither counted nor allowed to use up a fault.
    if (request.method === 'OPTIONS' && fault?.kind !== 'dead') return handle(request);
    this.counts[service]++;

    switch (fault?.kind) {
      case undefined:
        return handle(request);
      case 'dead':
        return null;
      case 'slow':
        // Unreferenced, so that a stopped sandbox does not keep its process alive.
        await sleep(fault.ms, undefined, { ref: false });
        return request.signal.aborted ? null : handle(request);
      case 'status':
        if (fault.times !== undefined && --fault.times === 0) this.#active.delete(service);
        return new Response('A fault injected by the sandbox', {
          status: fault.status,
          headers: { 'Access-Control-Allow-Origin': '*' },
        });
      case 'corrupt':
        return corrupt(service, await handle(request));
      case 'substitute':
        return handle(new Request(new URL(readPath(fault.blobId), request.url)));
    }
  }
}

/** A patch ID is a blob ID, of 43 characters, and five more bytes. */
function readPath(id: string): string {
  return id.length > 43 ? `/v1/blobs/by-quilt-patch-id/${id}` : `/v1/blobs/${id}`;
}

/** Where the answer has a shape, the shape is kept, so that only a real check can notice. */
async function corrupt(service: Service, response: Response): Promise<Response> {
  if (!response.ok) return response;
  let body = Buffer.from(await response.arrayBuffer());
  if (service.startsWith('seal')) {
    // The two points of each encrypted key change places.
    body = Buffer.from(body.toString().replace(/\["([^"]+)","([^"]+)"\]/g, '["$2","$1"]'));
  } else if (service === 'relay') {
    // The certificate names the first signer no more.
    body = Buffer.from(body.toString().replace('"signers":[0,', '"signers":[  '));
  } else {
    const middle = body.length >> 1;
    body[middle]! ^= 1;
  }
  return new Response(body, { status: response.status, headers: response.headers });
}
