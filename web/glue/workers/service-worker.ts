// Keeps the site working offline. A release's files never change and its page names only them, so releases cannot mix.

export {};
declare const self: ServiceWorkerGlobalScope;

const PATIENCE_MS = 3000;
const scope = self.registration.scope;
const prefix = `lockstep ${scope} `;
const release = RELEASE;

async function isEmpty(name: string): Promise<boolean> {
  return (await (await caches.open(name)).keys()).length === 0;
}

async function store(): Promise<void> {
  const name = prefix + release.folder;
  try {
    await (await caches.open(name)).addAll(release.files.map((file) => `${release.folder}/${file}`));
  } catch (failure) {
    if (await isEmpty(name)) await caches.delete(name);
    throw failure;
  }
  await self.skipWaiting();
}

/** A release stays while a tab holds its lock. So does the last one before this, whose tabs may not have one yet. */
async function dropOldReleases(): Promise<void> {
  const others = (await caches.keys()).filter((name) => name.startsWith(prefix) && name !== prefix + release.folder);
  const locks = (await navigator.locks?.query())?.held ?? [];
  const empty = await Promise.all(others.map(isEmpty));
  const previous = others.findLast((_, index) => !empty[index]);
  const isHeld = (name: string): boolean => locks.some((lock) => lock.name === `${scope}${name.slice(prefix.length)}/`);
  await Promise.all(others.filter((name) => name !== previous && !isHeld(name)).map((name) => caches.delete(name)));
  await self.clients.claim();
}

/** Whatever the host answers, be it an error or a redirect. The stored page is only for when it does not answer. */
async function newestPage(request: Request): Promise<Response> {
  const answer = fetch(new Request(request, { cache: "no-cache" })).catch(() => undefined);
  const silence = new Promise<undefined>((resolve) => setTimeout(resolve, PATIENCE_MS));
  const headers = { "Content-Type": "text/html; charset=utf-8" };
  return (await Promise.race([answer, silence])) ?? new Response(release.page, { headers });
}

self.addEventListener("install", (event) => event.waitUntil(store()));
self.addEventListener("activate", (event) => event.waitUntil(dropOldReleases()));
self.addEventListener("fetch", (event) => {
  const { origin, pathname } = new URL(event.request.url);
  const address = origin + pathname;
  if (address === scope || address === `${scope}index.html`) {
    event.respondWith(newestPage(event.request));
  } else if (address.startsWith(`${scope}releases/`)) {
    event.respondWith(caches.match(address).then((stored) => stored ?? fetch(event.request)));
  }
});
