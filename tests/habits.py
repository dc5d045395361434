"""What each operator's subscribers do in the random lives of `tests.lives`."""

from domain.calendar import day_of, start_of
from domain.events import facts as f
from domain.money import KM

ERONET = ("+38763111222", "+38763333444", "+38763555666")
MOBILES = ("+38765111222", "+38766333444", "+38761222333", "+38762444555", *ERONET)
FIXED = ("+38751222333", "+38733222333")
ABROAD = ("+381641234567", "+4915112345678", "+385911234567")
PREMIUM = "+38794123456"
FREE = ("122", "+38780050000")
PLANS = ("dopuna-l", "dopuna-m", "dopuna-s", "dopuna-m-net", "xy-plan")
MELODIES = ("TMGDM", "SEVDA", "EMINA")
MB = 1024 * 1024


class Habits:
    def option(self, *names):
        kind = f.OptionOrdered if self.chance(0.75) else f.OptionCancelled
        self.add(kind, item=self.pick(names))

    def commit(self):
        fields = self.pick(({"subsidy": 120 * KM}, {"subsidy": 500 * KM}, {"discount": 3 * KM}, {}))
        if self.chance(0.5):
            fields |= {"instalments": self.pick((3, 12)), "instalment": 125 * KM // 10}
        if len(self.facts) == 1 and isinstance(self.facts[0], f.Opened):
            fields["since"] = start_of(day_of(self.now) - self.rng.randrange(30, 400))
        self.add(f.Committed, months=self.pick((12, 24)), **fields)

    def dopuna(self):
        roll = self.rng.randrange(-4, 10)
        if roll < -1:
            self.add(f.Called, to=MOBILES[0], duration=self.rng.randrange(1200, 5000))
        elif roll < 0:
            self.add(f.DataUsed, volume=self.rng.randrange(100 * MB, 300 * MB))
        elif roll < 4:
            self.add(f.PlanOrdered, item=self.pick(PLANS))
        elif roll < 5:
            self.add(f.PlanCancelled, item=self.pick((None, None, *PLANS[:2])))
        elif roll < 7:
            self.add(f.UssdDialled, text=f"*{self.rng.randint(143, 147)}*{self.pick('112')}#")
        elif roll < 9:
            self.add(f.OptionOrdered, item=self.pick(("internet-500mb", "internet-2gb")))
        else:
            self.add(f.FavouriteSet, to=self.pick((None, *MOBILES[:3])))

    def optimum(self):
        if self.chance(0.1):
            self.commit()
        elif self.chance(0.4):
            self.add(f.FavouriteSet, to=self.pick((None, MOBILES[0], *ERONET, *ERONET)))
        else:
            self.add(f.Called, to=self.pick(ERONET), duration=self.rng.randrange(7000))

    def ekstra(self):
        roll = self.rng.randrange(10)
        if roll == 0:
            self.commit()
        elif roll == 1:
            self.switch()
        elif roll == 2:
            self.add(f.UssdDialled, text="*554#")
        elif roll < 6:
            network = self.pick(("group", "voicemail", "voicemail"))
            self.add(f.Called, to=ERONET[0], network=network, duration=self.rng.randrange(300))
        else:
            self.option("ekstra-plan-net", "ekstra-minute", "ekstra-plan-minute", "data-1gb")

    def novotel(self):
        roll = self.rng.randrange(20)
        if roll < 7:
            self.add(f.Called, to=ABROAD[1], duration=self.rng.randrange(600, 7000))
        elif roll < 10:
            self.add(f.OptionOrdered, item="mreza-1gb")
        elif roll < 12:
            self.add(f.LimitLifted)
        elif roll < 18:
            self.add(f.LimitRequested)
            if self.chance(0.5):
                self.wait()
                self.add(self.pick((f.LimitGranted, f.LimitDenied, f.LimitDenied)))
        elif roll < 19:
            self.add(f.UssdDialled, text="*700#")
        elif self.chance(0.3):
            self.add(f.Exempted, limit=self.pick((None, 400 * KM)))

    def bh(self):
        code, friend = self.pick(MELODIES), self.pick(("061222333", "062444555", "065111222"))
        commands = (
            code, code.lower(), f"{code} {friend}", f"{code} MAMA", f"OBNOVI {code}",
            f"POKLON {code} {friend}", f"POSTAVI {code} {friend}", f"POSTAVI {code} OSNOVNA",
            "BRISI *", "POMOC", f"STASVIRA {friend}", "PRIJAVA", "ODJAVA", "DEAKTIVIRAJ", "NEMA",
        )  # fmt: skip
        if self.chance(0.1):
            self.add(f.GiftAccepted, item=code, giver="+38761222333")
        elif self.chance(0.5):
            self.add(f.MtonCommanded, text=self.pick(commands))
        else:
            self.add(f.SmsSent, to=f.MTON_NUMBER, text=self.pick(commands))
