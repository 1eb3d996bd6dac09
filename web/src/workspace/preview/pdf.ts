/** Opens PDFs with PDF.js, which is loaded only for that. Their scripts, links and forms are never run. */

import {
  getDocument,
  GlobalWorkerOptions,
  type PDFDocumentLoadingTask,
} from 'pdfjs-dist/legacy/build/pdf.mjs';
import jbig2 from 'pdfjs-dist/wasm/jbig2.wasm?url';
import openjpeg from 'pdfjs-dist/wasm/openjpeg.wasm?url';
import workerUrl from './pdf.worker.ts?worker&url';

/** The decoders for scanned pages. */
const DECODERS: Record<string, string> = { 'jbig2.wasm': jbig2, 'openjpeg.wasm': openjpeg };

class Decoders {
  async fetch({ filename }: { filename: string }): Promise<Uint8Array> {
    const url = DECODERS[filename];
    if (!url) throw new Error(`${filename} is not part of this page.`);
    return new Uint8Array(await (await fetch(url)).arrayBuffer());
  }
}

GlobalWorkerOptions.workerSrc = workerUrl;

export function openPdf(data: ArrayBuffer): PDFDocumentLoadingTask {
  return getDocument({ data, isEvalSupported: false, useWorkerFetch: false, BinaryDataFactory: Decoders });
}
