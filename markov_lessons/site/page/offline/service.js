// The service worker. A page comes from the network if it can, and from the cache if it cannot.
// Every file that the page then asks for is of that page's own version.

import {
  DIRECT,
  deleteVersion,
  isImmutable,
  keptGroups,
  pathOf,
  ROOT,
  tabVersions,
  Version,
  versionIn,
  versionNames,
} from "./store.js";

/** How many milliseconds the network has to deliver a page of which there is a kept copy. */
const PAGE_PATIENCE = 4000;
const UNKNOWN = "unknown";

const NOT_KEPT = `<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width"><title>Offline</title>
<meta name="color-scheme" content="light dark">
<body style="max-width: 34rem; margin: 3rem auto; padding: 0 1rem; font: 1.1rem/1.5 sans-serif">
<h1>This page has not been kept</h1>
<p>There is no connection, and this page has not been stored on this device. When you are online,
press “Keep the whole book” under the table of contents.</p>
<p><a href="">Try again</a>, or go to <a href="${ROOT}">the front page</a>.</p>`;

/** Serve the version of this name. The build writes the call, in service-worker.js. */
export function serve(name) {
  // A new version takes over only when it holds everything that the old one held.
  addEventListener("install", (event) => event.waitUntil(install(name)));
  addEventListener("activate", (event) => event.waitUntil(clients.claim().then(() => tidy(name))));
  addEventListener("message", (event) => event.waitUntil(greet(event, name)));
  addEventListener("fetch", (event) => {
    const { url, method, mode, headers } = event.request;
    if (method !== "GET" || !url.startsWith(ROOT) || headers.has(DIRECT) || headers.has("Range"))
      return;
    const respond = mode === "navigate" ? page : file;
    event.respondWith(respond(event, pathOf(url), name));
  });
}

async function install(name) {
  const version = await Version.open(name);
  await version.keep(["shared", ...(await keptGroups.keys())]);
  await skipWaiting();
}

/** A tab says which version it shows, and learns which one is being served. */
async function greet({ source, data, ports }, name) {
  await noteTab(source.id, data);
  if (data === name) await tidy(name);
  ports[0].postMessage(name);
}

/** Delete every other version, unless an open tab shows it or it is about to take over. */
async function tidy(name) {
  if (registration.installing || registration.waiting) return;
  const tabs = new Set((await clients.matchAll({ includeUncontrolled: true })).map(({ id }) => id));
  const inUse = new Set([name]);
  for (const tab of await tabVersions.keys()) {
    if (tabs.has(tab)) inUse.add(await tabVersions.get(tab));
    else await tabVersions.delete(tab);
  }
  for (const other of await versionNames()) if (!inUse.has(other)) await deleteVersion(other);
}

/** A full disk must not stop a page from opening. The panel reports it when it keeps the page. */
const noteTab = (tab, version) => tabVersions.set(tab, version).catch(() => {});

async function page({ request, resultingClientId }, path, name) {
  const version = await Version.kept(name);
  const listed = version?.page(path);
  if (!listed) {
    await noteTab(resultingClientId, UNKNOWN);
    return fetch(request);
  }
  const kept = await version.read(listed);
  const fresh = await freshPage(request, listed, kept ? AbortSignal.timeout(PAGE_PATIENCE) : null);
  if (fresh && !(kept && fresh.response.status >= 500)) {
    await noteTab(resultingClientId, fresh.version ?? UNKNOWN);
    return fresh.response;
  }
  await noteTab(resultingClientId, name);
  return kept ?? new Response(NOT_KEPT, { status: 503, headers: { "Content-Type": "text/html" } });
}

/** Return the server's answer and the version that it is marked with, or null if there is none. */
async function freshPage({ url }, path, signal) {
  try {
    const response = await fetch(url, { cache: "no-cache", redirect: "manual", signal });
    if (!path.endsWith(".html")) return { response };
    const blob = await response.clone().blob();
    const whole = response.ok ? new Response(blob, { headers: response.headers }) : response;
    return { response: whole, version: versionIn(await blob.text()) };
  } catch {
    return null;
  }
}

const manifests = new Map();

/** Return a kept version, parsing its manifest once and not for each of a page's many files. */
async function keptVersion(name) {
  if (!manifests.get(name)) manifests.set(name, await Version.kept(name));
  return manifests.get(name);
}

async function file({ request, clientId }, path, name) {
  if (isImmutable(path)) {
    for (const candidate of await versionNames()) {
      const kept = await (await keptVersion(candidate))?.read(path);
      if (kept) return kept;
    }
    return fetch(request);
  }
  const version = await keptVersion((await tabVersions.get(clientId)) ?? name);
  if (!version?.files.has(path)) return fetch(request);
  const kept = await version.read(path);
  if (kept) return kept;
  const response = await fetch(request.url, { cache: "no-cache" });
  const foreign = response.ok && !(await version.owns(path, await response.clone().blob()));
  if (foreign && (await version.isReplaced()))
    return new Response("The book has been updated. Reload the page.", { status: 409 });
  return response;
}
