/** Which files can be previewed, and as what. None is ever opened as a document, so none can run as the page. */

export type PreviewKind = 'image' | 'drawing' | 'text' | 'pdf';

const MIB = 1024 * 1024;
/** A preview is held in memory. */
const MAX_BYTES: Record<PreviewKind, number> = {
  image: 50 * MIB,
  drawing: 2 * MIB,
  text: 2 * MIB,
  pdf: 50 * MIB,
};

const TEXT = `txt text md markdown rst adoc org tex bib log csv tsv json jsonl ya?ml toml ini cfg conf env xml
  x?html? css s[ac]ss [cm]?[jt]sx? rs py rb go java kt swift c cc cpp h hpp cs php sh bash sql r sol diff patch
  srt vtt ics vcf`;

const KINDS: [RegExp, PreviewKind][] = [
  [/\.(a?png|jpe?g|gif|webp|avif|bmp|ico)$/i, 'image'],
  [/\.svg$/i, 'drawing'],
  [/\.pdf$/i, 'pdf'],
  [new RegExp(`\\.(${TEXT.split(/\s+/).join('|')})$|/(readme|licen[sc]e|makefile|\\.\\w+)$`, 'i'), 'text'],
];

export function previewKind(path: string, size: number | null): PreviewKind | undefined {
  const kind = KINDS.find(([pattern]) => pattern.test(path))?.[1];
  return kind && size !== null && size <= MAX_BYTES[kind] ? kind : undefined;
}

/** UTF-8, or as Windows saves it: UTF-16 with its mark, or Windows-1252. Undefined for bytes that are no text. */
export function decodeText(bytes: Uint8Array): string | undefined {
  const mark = String([bytes[0], bytes[1]]);
  const encoding = { '255,254': 'utf-16le', '254,255': 'utf-16be' }[mark] ?? 'utf-8';
  const text = new TextDecoder(encoding).decode(bytes);
  if (text.includes('\0')) return undefined;
  // One sound character beyond ASCII shows that it is Unicode with a flaw.
  const isLegacy = encoding === 'utf-8' && text.includes('\ufffd') && !/[^\p{ASCII}\ufffd]/u.test(text);
  return isLegacy ? new TextDecoder('windows-1252').decode(bytes) : text;
}
