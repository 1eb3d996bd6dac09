/** A PDF, drawn a page at a time on a canvas. */

import type { PDFDocumentLoadingTask, PDFDocumentProxy } from 'pdfjs-dist';
import type { VNode } from 'preact';
import { useCallback, useEffect, useRef, useState } from 'preact/hooks';
import { Button } from '../../ui/forms.tsx';
import { useLoad } from '../../ui/hooks.ts';
import { Waiting } from '../../ui/parts.tsx';
import { Unreadable } from './Unreadable.tsx';

/** The longer side in pixels, whatever size the page claims to have. */
const SIDE = 2000;

function PdfPage({ pdf, number }: { pdf: PDFDocumentProxy; number: number }): VNode {
  const element = useRef<HTMLCanvasElement>(null);
  const draw = useCallback(async () => {
    const page = await pdf.getPage(number);
    const { width, height } = page.getViewport({ scale: 1 });
    const viewport = page.getViewport({ scale: SIDE / Math.max(width, height) });
    const canvas = element.current;
    if (!canvas) return '';
    Object.assign(canvas, { width: viewport.width, height: viewport.height });
    await page.render({ canvas, viewport }).promise;
    const { items } = await page.getTextContent();
    return items.map((item) => ('str' in item ? item.str : '')).join(' ');
  }, [pdf, number]);
  const { value: text, error } = useLoad(draw);
  if (error) return <Unreadable as="a PDF" />;
  return (
    <div class="preview-page" role="region" aria-label={`Page ${number}`} tabIndex={0}>
      <canvas ref={element} aria-hidden />
      <p class="visually-hidden">{text}</p>
    </div>
  );
}

export function PdfPreview({ bytes }: { bytes: Blob }): VNode {
  const [number, setNumber] = useState(1);
  const opening = useRef<PDFDocumentLoadingTask>(undefined);
  const open = useCallback(async () => {
    const { openPdf } = await import('./pdf.ts');
    opening.current = openPdf(await bytes.arrayBuffer());
    return opening.current.promise;
  }, [bytes]);
  useEffect(() => () => void opening.current?.destroy(), [bytes]);
  const { value: pdf, error } = useLoad(open);
  if (error) return <Unreadable as="a PDF" />;
  if (!pdf) return <Waiting>Opening…</Waiting>;
  return (
    <>
      <PdfPage key={number} pdf={pdf} number={number} />
      {pdf.numPages > 1 && (
        <div class="row pager">
          <span class="grow muted small" role="status">
            Page {number} of {pdf.numPages}
          </span>
          <Button disabled={number === 1} onClick={() => setNumber(number - 1)}>
            Previous
          </Button>
          <Button disabled={number === pdf.numPages} onClick={() => setNumber(number + 1)}>
            Next
          </Button>
        </div>
      )}
    </>
  );
}
