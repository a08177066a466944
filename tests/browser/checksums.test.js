// `scripts/platforms checksums-in-browsers` builds checksums.rs and runs this.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launch, serve } from "./visit.js";

const { server, address } = await serve();
const browser = await launch();
const page = await browser.newPage();
await page.goto(address);
const names = await page.evaluate(async () => {
  globalThis.table = await import(new URL("checksums.js", location).href);
  await table.default();
  return table.names();
});
assert.ok(names.length > 20);
after(() => Promise.all([browser.close(), server.close()]));

for (const name of names) {
  const skip = Boolean(process.env.MURMUR_QUICK) && name.startsWith("million");
  test(`${name} has its checksum`, { skip }, async () => {
    assert.deepEqual(await page.evaluate((name) => table.differences(name), name), []);
  });
}
