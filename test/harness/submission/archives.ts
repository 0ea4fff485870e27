/** Writes archives byte by byte, since libraries refuse the odd and hostile ones that the tests need. */
import { createRequire } from "node:module";
import { deflateRawSync } from "node:zlib";
import { Header } from "tar";

const crc32 = createRequire(import.meta.url)("buffer-crc32").unsigned;

/** `files` maps names to contents, or is a list of records such as `{ name, data, link }`. */
function recordsOf(files) {
  return Array.isArray(files) ? files : Object.entries(files).map(([name, data]) => ({ name, data }));
}

/** Little-endian numbers, each given as `[width, value]`. */
function fields(...pairs) {
  return Buffer.concat(
    pairs.map(([width, value]) => {
      const bytes = Buffer.alloc(width);
      bytes.writeUIntLE(value, 0, width);
      return bytes;
    }),
  );
}

/** A record may also set `flags`, `method`, `crc`, and `size`, which is then a lie. A name may be raw bytes. */
export function zip(files) {
  const [bodies, directory] = [[], []];
  const prepared = new Map();
  let offset = 0;
  for (const { name, link, data = link ?? "", flags = 0, method = 8, ...lies } of recordsOf(files)) {
    if (!prepared.has(data)) {
      const bytes = Buffer.from(data);
      prepared.set(data, { packed: deflateRawSync(bytes), crc: crc32(bytes), size: bytes.length });
    }
    const { packed, crc, size } = { ...prepared.get(data), ...lies };
    const nameBytes = Buffer.from(name);
    const shared = Buffer.concat([
      fields([2, 20], [2, flags], [2, method], [2, 0], [2, 0x21], [4, crc]),
      fields([4, packed.length], [4, size], [2, nameBytes.length], [2, 0]),
    ]);
    const mode = link === undefined ? 0o100644 : 0o120777;
    const body = Buffer.concat([fields([4, 0x04034b50]), shared, nameBytes, packed]);
    directory.push(
      fields([4, 0x02014b50], [2, 0x314]),
      shared,
      fields([6, 0], [2, 0], [2, mode], [4, offset]),
      nameBytes,
    );
    bodies.push(body);
    offset += body.length;
  }
  const listing = Buffer.concat(directory);
  const count = [2, bodies.length];
  const end = fields([4, 0x06054b50], [4, 0], count, count, [4, listing.length], [4, offset], [2, 0]);
  return Buffer.concat([...bodies, listing, end]);
}

/** A record may also set its `type`. */
export function tar(files) {
  const blocks = recordsOf(files).flatMap(({ name, data = "", link, type = link ? "SymbolicLink" : "File" }) => {
    const bytes = Buffer.from(data);
    return [
      tarHeader({ path: name, type, linkpath: link, size: bytes.length }),
      bytes,
      Buffer.alloc(-bytes.length & 511),
    ];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

export function tarHeader(properties) {
  const block = Buffer.alloc(512);
  new Header({ mode: 0o644, type: "File", mtime: new Date(0), ...properties }).encode(block);
  return block;
}
