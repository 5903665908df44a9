// Both formats are chosen so that a customer's name cannot become a link or a mention.
import type { Notice } from '#platform/outbox';

export function slackMessage({ title, lines }: Notice): object {
  const escaped = [title, ...lines]
    .join('\n')
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;');
  return { text: escaped, mrkdwn: false, parse: 'none', unfurl_links: false, unfurl_media: false };
}

/** An Adaptive Card, as a Teams workflow takes it. Unlike a TextBlock, a TextRun is not read as Markdown. */
export function teamsMessage({ title, lines }: Notice): object {
  const body = [title, ...lines].map((text, index) => ({
    type: 'RichTextBlock',
    inlines: [{ type: 'TextRun', text, ...(index === 0 && { weight: 'Bolder' }) }],
  }));
  const content = { type: 'AdaptiveCard', version: '1.4', body };
  return {
    type: 'message',
    attachments: [{ contentType: 'application/vnd.microsoft.card.adaptive', content }],
  };
}
