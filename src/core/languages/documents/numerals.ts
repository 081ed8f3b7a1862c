import type { WordList } from '../schema/word-list.ts';

/** The words in which a total is written out. Spellings of one number have `|` between them. */
export interface Numerals {
  /** From one upwards, without gaps. */
  units: WordList;
  /** From twenty to ninety. */
  tens: WordList;
  /** From two hundred to nine hundred, where those are not a unit and `hundred`. */
  hundreds?: WordList;
  /** A hundred, a thousand and a million. */
  scales: WordList;
  /** Stands between two numerals. */
  and?: WordList;
}

export const NUMERALS: Record<string, Numerals> = {
  en: {
    units: `one, two, three, four, five, six, seven, eight, nine, ten, eleven, twelve, thirteen,
      fourteen, fifteen, sixteen, seventeen, eighteen, nineteen`,
    tens: 'twenty, thirty, forty, fifty, sixty, seventy, eighty, ninety',
    scales: 'hundred, thousand, million',
    and: 'and',
  },
  fr: {
    units: `un|une, deux, trois, quatre, cinq, six, sept, huit, neuf, dix, onze, douze, treize,
      quatorze, quinze, seize`,
    tens: `vingt, trente, quarante, cinquante, soixante, septante, quatre-vingt|quatre-vingts,
      nonante`,
    scales: 'cent|cents, mille, million|millions',
    and: 'et',
  },
  de: {
    units: `ein|eins|eine, zwei, drei, vier, fünf, sechs, sieben, acht, neun, zehn, elf, zwölf,
      dreizehn, vierzehn, fünfzehn, sechzehn, siebzehn`,
    tens: 'zwanzig, dreißig, vierzig, fünfzig, sechzig, siebzig, achtzig, neunzig',
    scales: 'hundert, tausend, million|millionen',
    and: 'und',
  },
  es: {
    units: `un|uno|una, dos, tres, cuatro, cinco, seis, siete, ocho, nueve, diez|dieci, once, doce,
      trece, catorce, quince`,
    tens: 'veinte|veinti, treinta, cuarenta, cincuenta, sesenta, setenta, ochenta, noventa',
    hundreds: `doscientos, trescientos, cuatrocientos, quinientos, seiscientos, setecientos,
      ochocientos, novecientos`,
    scales: 'cien|ciento, mil, millón|millones',
    and: 'y',
  },
  pt: {
    units: `um|uma, dois|duas, três, quatro, cinco, seis, sete, oito, nove, dez, onze, doze, treze,
      catorze|quatorze, quinze, dezesseis|dezasseis, dezessete|dezassete, dezoito,
      dezenove|dezanove`,
    tens: 'vinte, trinta, quarenta, cinquenta, sessenta, setenta, oitenta, noventa',
    hundreds: `duzentos, trezentos, quatrocentos, quinhentos, seiscentos, setecentos, oitocentos,
      novecentos`,
    scales: 'cem|cento, mil, milhão|milhões',
    and: 'e',
  },
  pl: {
    units: `jeden, dwa, trzy, cztery, pięć, sześć, siedem, osiem, dziewięć, dziesięć, jedenaście,
      dwanaście, trzynaście, czternaście, piętnaście, szesnaście, siedemnaście, osiemnaście,
      dziewiętnaście`,
    tens: `dwadzieścia, trzydzieści, czterdzieści, pięćdziesiąt, sześćdziesiąt, siedemdziesiąt,
      osiemdziesiąt, dziewięćdziesiąt`,
    hundreds: 'dwieście, trzysta, czterysta, pięćset, sześćset, siedemset, osiemset, dziewięćset',
    scales: 'sto, tysiąc|tysiące|tysięcy, milion|miliony|milionów',
  },
  tr: {
    units: 'bir, iki, üç, dört, beş, altı, yedi, sekiz, dokuz, on',
    tens: 'yirmi, otuz, kırk, elli, altmış, yetmiş, seksen, doksan',
    scales: 'yüz, bin, milyon',
  },
};

/** The numerals of Chinese cheques and invoices, as printed. The digits are from one to nine. */
export const HAN_NUMERALS: { digits: WordList; scales: WordList; zero: string } = {
  digits: '壹, 贰|貳, 叁|參|叄, 肆, 伍, 陆|陸, 柒, 捌, 玖',
  scales: '拾, 佰, 仟, 万|萬',
  zero: '零',
};
