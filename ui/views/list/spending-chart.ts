import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  Legend,
  LinearScale,
  Tooltip,
} from 'chart.js';
import type { Spending } from '../../../src/core/collections/bill-totals.ts';
import { formatMoney, formatMonth, locale } from '../../components/format.ts';
import { seriesOf } from './spending-series.ts';

Chart.register(BarController, BarElement, CategoryScale, LinearScale, Legend, Tooltip);

/** Distinct on both backgrounds, and to those who confuse red and green. */
const COLOURS = ['#2f9e72', '#e0a030', '#4a90d9', '#d9663d', '#a678c9', '#58c0d0', '#8a948e'];
/** What is in doubt is drawn hollow. */
const OUTLINE = { backgroundColor: '#0000', borderColor: '#b9821c', borderWidth: 1.5 };

/** Draws stacked bars, and gives the function that takes them away. */
export function drawSpending(canvas: HTMLCanvasElement, spending: Spending): () => void {
  const { months, currency } = spending;
  // Functions, so that each drawing takes the colours of the theme as it is then.
  const ink = (): string => getComputedStyle(canvas).color;
  const rule = (): string => getComputedStyle(canvas).borderColor;
  const chart = new Chart(canvas, {
    type: 'bar',
    data: {
      labels: months.map((month) => formatMonth(month)),
      datasets: seriesOf(spending).map(({ label, amounts, isInDoubt }, index) => ({
        label,
        data: amounts,
        ...(isInDoubt ? OUTLINE : { backgroundColor: COLOURS[index] }),
        maxBarThickness: 36,
      })),
    },
    options: {
      locale: locale(),
      animation: false,
      maintainAspectRatio: false,
      scales: {
        x: {
          stacked: true,
          grid: { display: false },
          ticks: { color: ink, maxRotation: 0, autoSkipPadding: 16 },
        },
        y: {
          stacked: true,
          border: { display: false },
          grid: { color: rule },
          ticks: { color: ink, maxTicksLimit: 5 },
        },
      },
      plugins: {
        legend: { position: 'bottom', labels: { color: ink(), boxWidth: 10, boxHeight: 10 } },
        tooltip: {
          callbacks: {
            label: ({ dataset, parsed }) => `${dataset.label}: ${formatMoney(parsed.y, currency)}`,
          },
        },
      },
    },
  });
  const theme = matchMedia('(prefers-color-scheme: dark)');
  const recolour = (): void => {
    Object.assign(chart.options.plugins?.legend?.labels ?? {}, { color: ink() });
    chart.update();
  };
  theme.addEventListener('change', recolour);
  return () => {
    theme.removeEventListener('change', recolour);
    chart.destroy();
  };
}
