// The headers under which student systems and offices keep each field. Each string is one rank: a
// later one counts only where no earlier one is present.

const SERIAL = [
  'serial, serial number, serial no, student id, student number, student no, student nr, ' +
    'student num, student id number, student code, student ref, student reference, ' +
    'matriculation number, matriculation no, matric no, matric number, roll no, roll number, ' +
    'registration number, registration no, reg no, reg number, enrollment number, enrolment number, ' +
    'enrollment no, enrolment no, SIS user id, org defined id, banner id, spriden id, ' +
    'Matrikelnummer, Matrikelnr, Mtknr, matricule, matrícula, matricola, numéro étudiant, ' +
    "n° étudiant, no étudiant, numéro d'étudiant, code étudiant, número de matrícula, " +
    'número de estudiante, código de estudiante, número de aluno, studentnummer, ' +
    'opiskelijanumero, numer albumu, nr albumu, numer indeksu, UČO, Neptun kód, număr matricol, ' +
    'öğrenci no, öğrenci numarası, αριθμός μητρώου, номер студента, номер зачетной книжки, ' +
    'الرقم الجامعي, رقم الطالب, شماره دانشجویی, מספר סטודנט, NIM, no matrik, MSSV, mã sinh viên, ' +
    'รหัสนักศึกษา, 学号, 學號, 学籍番号, 学生番号, 학번',
  'id, sid, id number, emplid',
];

/** What may be the whole name, or only the part that no other column holds. */
const BARE_NAME = [
  'student name, name of student, graduate name, earner name, recipient name, legal name',
  'name, student, graduate, nom, nome, naam',
  'namn, navn, nimi, név, nume, nama, الاسم, اسم الطالب, שם, 名前, candidate, étudiant, alumno, ' +
    'estudiante, aluno, studente, display name',
  // Beside a column of given names, these are not the family name.
  'nombre, nombres, ad, adı, isim, имя, ім’я, jméno, meno, ime, όνομα, نام, tên, ชื่อ, 이름',
];

export const USUAL_HEADERS: Record<string, string[]> = {
  serial: SERIAL,
  name: [
    'full name, student full name, nom complet, nombre completo, nome completo, 姓名, 氏名, 성명, ФИО',
    'diploma name, name on diploma, name on certificate, vollständiger Name, Vor- und Nachname, ' +
      'nom et prénom, nom prénom, prénom nom, nombre y apellidos, apellidos y nombre, ' +
      'apellidos y nombres, nombres y apellidos, cognome e nome, nome e cognome, volledige naam, ' +
      'imię i nazwisko, nazwisko i imię, jméno a příjmení, teljes név, nume și prenume, ad soyad, ' +
      'adı soyadı, ονοματεπώνυμο, ПІБ, фамилия имя отчество, الاسم الكامل, الاسم الرباعي, שם מלא, ' +
      'نام و نام خانوادگی, nama lengkap, nama penuh, họ và tên, họ tên, ชื่อ-นามสกุล, ชื่อ-สกุล',
  ],
  bare_name: BARE_NAME,
  given_name: [
    'first name, first names, given name, given names, forename, forenames, Vorname, Vornamen, ' +
      'prénom, prénoms, voornaam, voornamen',
    'first, given, fname, name first, first and middle names, christian name, primer nombre, ' +
      'nombre de pila, primeiro nome, nome próprio, förnamn, fornavn, etunimi, etunimet, imię, ' +
      'imiona, křestní jméno, keresztnév, utónév, prenume, vardas, vārds, eesnimi, الاسم الأول, ' +
      'שם פרטי, nama depan, पहला नाम, 名, 名字',
    'initials, voorletters',
  ],
  // A number gives the place among several columns of one part.
  'given_name 2': ['other names, other name, segundo nombre, otros nombres, drugie imię'],
  middle_name: [
    'middle name, middle names',
    'middle, mname, name middle, second name, zweiter Vorname, weitere Vornamen, autres prénoms, ' +
      'deuxième prénom, secondo nome, nome do meio, mellannamn, mellomnavn, mellemnavn, ' +
      'patronymic, отчество, по батькові, اسم الأب, الاسم الثاني, الاسم الأوسط, nama tengah, ' +
      'tên đệm, tên lót, ชื่อกลาง',
    'middle initial, MI',
  ],
  'middle_name 2': ['third name, اسم الجد, الاسم الثالث'],
  'family_name 0': [
    'tussenvoegsel, tussenvoegsels, voorvoegsel, voorvoegsels, Vorsatzwort, Namenszusatz, ' +
      'particle, particule, infix, surname prefix, last name prefix',
  ],
  family_name: [
    'last name, family name, surname, Nachname, Familienname, achternaam, apellidos, cognome',
    'last, family, lname, name last, surnames, last names, first surname, first last name, ' +
      'paternal surname, Zuname, nom de famille, apellido, apellido paterno, primer apellido, ' +
      'ap paterno, paterno, cognoms, primer cognom, sobrenome, apelidos, último nome, ' +
      'familienaam, efternamn, etternavn, efternavn, sukunimi, nazwisko, příjmení, priezvisko, ' +
      'prezime, priimek, vezetéknév, családnév, nume de familie, pavardė, uzvārds, ' +
      'perekonnanimi, soyad, soyadı, soyisim, επώνυμο, фамилия, прізвище, презиме, اسم العائلة, ' +
      'الاسم الأخير, اللقب, نام خانوادگی, שם משפחה, nama belakang, họ, họ đệm, họ lót, ' +
      'họ và tên đệm, นามสกุล, उपनाम, 姓, 姓氏, 苗字, 성',
    'apelido, nom de naissance, nom patronymique',
  ],
  'family_name 2': [
    'second surname, second last name, maternal surname, apellido materno, segundo apellido, ' +
      'ap materno, materno, segon cognom',
  ],
  suffix: ['suffix, name suffix, generational suffix'],
  email: [
    'email, email address, student email, E-Mail-Adresse, courriel, correo, correo electrónico',
    'mail, personal email',
    'primary email, university email, campus email, school email, institutional email, ' +
      'adresse e-mail, adresse mail, e-mailadres, e-post, ' +
      'e-posta, sähköposti, adres e-mail, электронная почта, البريد الإلكتروني, דוא"ל, 邮箱, ' +
      '电子邮箱, 電子郵件, メール, メールアドレス, 이메일, อีเมล',
  ],
  address: ['sui address, wallet address, sui wallet, wallet, student wallet', 'address'],
  file: [
    'file, file name, file path, document, document file, document name, pdf, pdf file, Datei, ' +
      'fichier, archivo',
  ],
  'grade.gpa': ['gpa, cgpa, cumulative gpa, final gpa, grade point average'],
  'graduation.year': ['grad year, year of graduation, class of'],
};

/** These count only for a claim that the office may make, and has not stated for the whole class. */
export const LIKELY_HEADERS: Record<string, string[]> = {
  'degree.title': [
    'degree name, degree awarded, degree conferred, award title, qualification title',
    'degree, akademischer Grad, Abschluss, diplôme, titulación, titolo di studio, 学位, 학위',
    'qualification, award, degree type',
  ],
  'grade.gpa': ['cum gpa, overall gpa, IPK, GANO, 绩点, 평점'],
  'graduation.year': [
    'year graduated, year awarded, Abschlussjahr, año de graduación, mezuniyet yılı, 毕业年份',
    'graduation date, date of graduation, grad date, conferral date, date conferred, ' +
      'conferred, conferred on, degree date, award date, date awarded, date of award, Abschlussdatum, date d’obtention, ' +
      'fecha de graduación, data di laurea, data de conclusão, mezuniyet tarihi, 毕业日期, ' +
      '卒業年月日, 졸업일자',
  ],
};

export const BORN_HEADERS =
  'born, born on, date of birth, birth date, birthday, DOB, birth dt, Geburtsdatum, Geb.-Datum, ' +
  'GebDat, Geburtstag, geboren, geboren am, date de naissance, date naissance, né le, née le, ' +
  'fecha de nacimiento, fecha nacimiento, fecha nac, data de naixement, data de nascimento, ' +
  'data nascimento, data di nascita, data nascita, geboortedatum, födelsedatum, fødselsdato, ' +
  'syntymäaika, data urodzenia, datum narození, dátum narodenia, datum rođenja, datum rojstva, ' +
  'születési dátum, születési idő, data nașterii, gimimo data, dzimšanas datums, sünniaeg, ' +
  'doğum tarihi, ημερομηνία γέννησης, дата рождения, дата народження, датум рођења, ' +
  'تاريخ الميلاد, تاریخ تولد, תאריך לידה, tanggal lahir, tgl lahir, tarikh lahir, ngày sinh, ' +
  'วันเกิด, วันเดือนปีเกิด, जन्म तिथि, 出生日期, 出生年月日, 生日, 生年月日, 생년월일';

/** Where these head the family name, it is written first. */
export const FAMILY_FIRST =
  'vezetéknév, családnév, фамилия, прізвище, họ, họ đệm, họ lót, họ và tên đệm';

/** Words that add nothing to the header of a name or an address. */
export const FILLER_WORDS =
  'student, students, s, legal, official, candidate, graduate, learner, of, the, required, ' +
  'optional, spriden, del, alumno, estudiante, do, aluno, öğrenci, öğrencinin';

/** Letter case, accents, spaces and punctuation make no difference to a header. */
export function squeeze(header: string): string {
  return header
    .replace(/#\s*$/, 'no')
    .normalize('NFD')
    .replace(/[^\p{L}\p{N}]/gu, '')
    .normalize('NFC')
    .toLowerCase()
    .replaceAll('ı', 'i');
}

export function setOf(headers: string): Set<string> {
  return new Set(headers.split(', ').map(squeeze));
}

/** Also splits `firstName`. */
export function wordsOf(header: string): string[] {
  return header
    .replace(/\p{Ll}(?=\p{Lu})/gu, '$& ')
    .split(/[^\p{L}\p{M}\p{N}]+/u)
    .map(squeeze)
    .filter(Boolean);
}
