/** Hands a URL to the browser's own downloader, which streams it to disk. */
export function saveUrl(url: string, fileName: string): void {
  Object.assign(document.createElement('a'), { href: url, download: fileName }).click();
}
