/** Gets a link from the camera, from a picture, or as pasted text. All decoding happens on this device. */

import { Image } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import decodeQR from 'qr/decode.js';
import { Button, Form, Input, textOf } from '../../ui/forms.tsx';
import { useAction } from '../../ui/hooks.ts';
import { ErrorNotice, Notice } from '../../ui/parts.tsx';

const FRAME_INTERVAL_MS = 120;
const MAX_SIDE = 2000;

function decode(
  source: CanvasImageSource,
  width: number,
  height: number,
  timeLimit: number,
): string | undefined {
  const scale = Math.min(1, MAX_SIDE / Math.max(width, height));
  const canvas = Object.assign(document.createElement('canvas'), {
    width: width * scale,
    height: height * scale,
  });
  const context = canvas.getContext('2d', { willReadFrequently: true });
  if (!context || canvas.width === 0) return undefined;
  context.drawImage(source, 0, 0, canvas.width, canvas.height);
  try {
    return decodeQR(context.getImageData(0, 0, canvas.width, canvas.height), { effort: Infinity, timeLimit });
  } catch {
    return undefined;
  }
}

/** Watches the rear camera until a code is seen or the returned function is called. */
function watchCamera(
  video: HTMLVideoElement,
  onCode: (text: string) => void,
  onFailure: () => void,
): () => void {
  const constraints = {
    video: { facingMode: 'environment', width: { ideal: 1920 }, height: { ideal: 1080 } },
  };
  const opening = (async () => (video.srcObject = await navigator.mediaDevices.getUserMedia(constraints)))();
  opening.catch(onFailure);
  const timer = setInterval(() => {
    const text = decode(video, video.videoWidth, video.videoHeight, FRAME_INTERVAL_MS / 2);
    if (text === undefined) return;
    clearInterval(timer);
    onCode(text);
  }, FRAME_INTERVAL_MS);
  return () => {
    clearInterval(timer);
    opening.then((stream) => stream.getTracks().forEach((track) => track.stop())).catch(() => {});
  };
}

export function Scanner({ onLink }: { onLink: (link: string) => void }): VNode {
  const video = useRef<HTMLVideoElement>(null);
  const picker = useRef<HTMLInputElement>(null);
  const report = useRef(onLink);
  const [noCamera, setNoCamera] = useState(false);
  const action = useAction();

  useEffect(
    () => (video.current ? watchCamera(video.current, report.current, () => setNoCamera(true)) : undefined),
    [],
  );

  const readPicture = async (file: File): Promise<void> => {
    const picture = await createImageBitmap(file).catch(() => undefined);
    const text = picture && decode(picture, picture.width, picture.height, 5000);
    if (text === undefined) throw new Error('No QR code was found in that picture.');
    onLink(text);
  };
  const onPicked = ({ currentTarget }: { currentTarget: HTMLInputElement }): void => {
    const file = currentTarget.files?.[0];
    if (file) action.run(() => readPicture(file));
    currentTarget.value = '';
  };

  return (
    <>
      <h1>Scan a code</h1>
      {noCamera ? (
        <Notice tone="caution">
          The camera is not available. Allow it in the browser’s settings, or use a picture or a link.
        </Notice>
      ) : (
        <div class="viewfinder">
          <video ref={video} autoplay muted playsInline aria-label="Camera" />
        </div>
      )}
      <input ref={picker} type="file" accept="image/*" hidden onChange={onPicked} />
      <Button icon={Image} busy={action.busy} onClick={() => picker.current?.click()}>
        Choose a picture
      </Button>
      <ErrorNotice error={action.error} />
      <Form action={action} onSubmit={(fields) => onLink(textOf(fields, 'link'))}>
        <Input label="Or paste a link" name="link" inputMode="url" required />
        <Button type="submit">Open the link</Button>
      </Form>
    </>
  );
}
