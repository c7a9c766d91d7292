import assert from "node:assert/strict";
import { test } from "node:test";
import type { BridgeClient } from "../src/panel/bridge-client";
import { ImportUpload } from "../src/panel/import-upload";

/** A bridge that keeps uploads until it restarts, and finishes each import at once. */
function makeUpload() {
  const uploads = new Set<string>();
  const started: object[] = [];
  let uploadCount = 0;
  const call = async (verb: string, { upload, ...args }: { upload: string }) => {
    if (verb === "import/upload") {
      uploads.add(`u${++uploadCount}`);
      return { upload: `u${uploadCount}` };
    }
    if (!uploads.has(upload)) throw { code: "not_found", message: "No such upload." };
    if (verb === "import/start") started.push({ upload, ...args });
    return { state: "done", report: [], more: false, after: 0 };
  };
  const client = { call } as Pick<BridgeClient, "call">;
  const file = new Blob(["id,name\n1,Ana\n"]) as File;
  return {
    upload: new ImportUpload(client, file, () => {}),
    started,
    restart: () => uploads.clear(),
  };
}

test("a file is uploaded once for its preview and its import", async () => {
  const { upload, started } = makeUpload();
  await upload.run({ dry_run: true });
  await upload.run({ plan: "abc" });
  assert.deepEqual(started[1], { upload: "u1", plan: "abc" });
});

test("after a restart of the bridge, the file is sent again and keeps its plan", async () => {
  const { upload, started, restart } = makeUpload();
  await upload.run({ dry_run: true });
  restart();
  assert.equal((await upload.run({ plan: "abc" })).state, "done");
  assert.deepEqual(started[1], { upload: "u2", plan: "abc" });
});
