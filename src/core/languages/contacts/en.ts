import type { ContactWords } from '../schema/contact-words.ts';

export const en: ContactWords = {
  fields: {
    fullname: 'name, full name, display name',
    namePrefix: 'title, name prefix',
    givenName: 'first name, given name',
    additionalName: 'middle name, additional name',
    familyName: 'last name, family name, surname',
    nameSuffix: '(name )suffix',
    nickname: 'nickname',
    company: 'company, organi[sz]ation( name), organization 1 name',
    department: 'department, organization (1 )department',
    jobTitle: 'job title, organization (1 )title',
    birthday: 'birthday',
    anniversary: 'anniversary',
    spouse: 'spouse',
    note: 'note(s)',
    tags: 'categories, labels, group membership',
    unused:
      'gender, priority, private, sensitivity, initials, photo, file as, phonetic …, … yomi, yomi …, organization 1 type',
  },
  parts: {
    email: 'e mail, email',
    url: 'web page, website',
    fax: 'fax',
    mobile: 'mobile, cell',
    phone: 'phone, telephone, pager',
    pobox: 'po box',
    postcode: 'postal code, zip( code), zipcode, postcode',
    country: 'country',
    region: 'state, region, county',
    city: 'city',
    street: 'street, address',
    home: 'home',
    work: 'business, work, company',
  },
};
