<?xml version='1.0' encoding='UTF-8' standalone='yes' ?>
<!-- Made up: a plan is switched off, and is renewed all the same. -->
<smses count="6">
  <sms address="mtel" date="1790838600000" type="1" body="Uspjesno ste dopunili racun sa 30,00 KM. Novo stanje: 31,40 KM." />
  <sms address="mtel" date="1790838900000" type="1" body="Aktivirali ste plan Dopuna:M. Cijena 12,00 KM." />
  <sms address="mtel" date="1791446400000" type="1" body="Dopunite racun sa 10 KM i osvojite 5 GB!" />
  <sms address="mtel" date="1791786600000" type="1" body="Radovi na mrezi u Doboju traju do petka." />
  <sms address="mtel" date="1792483200000" type="1" body="Plan Dopuna:M je deaktiviran." />
  <sms address="mtel" date="1793434500000" type="1" body="Plan Dopuna:M je obnovljen. Naplaceno 12,00 KM. Stanje: 7,40 KM." />
</smses>
