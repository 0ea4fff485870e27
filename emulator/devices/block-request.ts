/** Carries out one request to a virtio block device (virtio 1.1, section 5.2.6). */
import type { Disk } from "./disk.ts";
import { type Chain, lengthOf, QueueFault, type Virtqueue } from "./virtqueue.ts";

const Header = { TYPE: 0, SECTOR: 8, SIZE: 16 } as const;
const Type = { IN: 0, OUT: 1, FLUSH: 4, GET_ID: 8 } as const;
const Status = { OK: 0, IOERR: 1, UNSUPP: 2 } as const;
const LEGACY_BARRIER = 0x8000_0000;

/** Gives the length to report in the used ring. The last writable byte takes the status. */
export function serveRequest(disk: Disk, queue: Virtqueue, chain: Chain): number {
  const readable = lengthOf(chain.readable);
  const writable = lengthOf(chain.writable);
  if (readable < Header.SIZE || writable === 0) throw new QueueFault("a request lacks its header or its status");
  const status = transfer(disk, queue, chain, readable - Header.SIZE, writable - 1);
  queue.scatter(chain.writable, writable - 1, Uint8Array.of(status));
  return writable;
}

function transfer(disk: Disk, queue: Virtqueue, chain: Chain, outLength: number, inLength: number): number {
  const header = new DataView(queue.gather(chain.readable, 0, Header.SIZE).buffer);
  const sector = Number(header.getBigUint64(Header.SECTOR, true));
  switch (header.getUint32(Header.TYPE, true) & ~LEGACY_BARRIER) {
    case Type.IN:
      if (!disk.holds(sector, inLength)) return Status.IOERR;
      queue.scatter(chain.writable, 0, disk.read(sector, inLength));
      return Status.OK;
    case Type.OUT:
      if (!disk.holds(sector, outLength)) return Status.IOERR;
      disk.write(sector, queue.gather(chain.readable, Header.SIZE, outLength));
      return Status.OK;
    case Type.FLUSH:
      return Status.OK;
    case Type.GET_ID:
      // The serial number is the empty string.
      queue.scatter(chain.writable, 0, new Uint8Array(Math.min(inLength, 1)));
      return Status.OK;
    default:
      return Status.UNSUPP;
  }
}
