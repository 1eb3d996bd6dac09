/** A file's content: text as text, a picture in an `img`, and a PDF as pixels. */

import type { VNode } from 'preact';
import { useCallback, useEffect, useState } from 'preact/hooks';
import { useLoad } from '../../ui/hooks.ts';
import { Waiting } from '../../ui/parts.tsx';
import { decodeText, type PreviewKind } from './kinds.ts';
import { PdfPreview } from './PdfPreview.tsx';
import { Unreadable } from './Unreadable.tsx';

interface Props {
  bytes: Blob;
  name: string;
}

function Picture({ source, name }: { source: string | undefined; name: string }): VNode {
  const [broken, setBroken] = useState(false);
  if (broken) return <Unreadable as="a picture" />;
  if (!source) return <Waiting>Opening…</Waiting>;
  return <img class="preview-picture" src={source} alt={name} onError={() => setBroken(true)} />;
}

/** The URL has the page's origin, so its type is one that a browser saves and never opens. */
function ImagePreview({ bytes, name }: Props): VNode {
  const [source, setSource] = useState<string>();
  useEffect(() => {
    const url = URL.createObjectURL(bytes.slice(0, bytes.size, 'application/octet-stream'));
    setSource(url);
    return () => URL.revokeObjectURL(url);
  }, [bytes]);
  return <Picture source={source} name={name} />;
}

/** SVG needs its true type. A `data:` URL has no origin, so opened in a tab of its own it is still not us. */
function DrawingPreview({ bytes, name }: Props): VNode {
  const read = useCallback(
    () =>
      new Promise<string>((resolve) => {
        const reader = new FileReader();
        reader.onload = () => resolve(reader.result as string);
        reader.readAsDataURL(bytes.slice(0, bytes.size, 'image/svg+xml'));
      }),
    [bytes],
  );
  return <Picture source={useLoad(read).value} name={name} />;
}

function TextPreview({ bytes, name }: Props): VNode {
  const read = useCallback(
    async () => ({ text: decodeText(new Uint8Array(await bytes.arrayBuffer())) }),
    [bytes],
  );
  const { value } = useLoad(read);
  if (!value) return <Waiting>Opening…</Waiting>;
  if (value.text === undefined) return <Unreadable as="text" />;
  return (
    <pre class="preview-text" role="region" aria-label={`Content of ${name}`} tabIndex={0}>
      {value.text || <span class="muted">This file is empty.</span>}
    </pre>
  );
}

const COMPONENTS = { image: ImagePreview, drawing: DrawingPreview, text: TextPreview, pdf: PdfPreview };

export function Preview({ kind, ...props }: Props & { kind: PreviewKind }): VNode {
  const Component = COMPONENTS[kind];
  return <Component {...props} />;
}
