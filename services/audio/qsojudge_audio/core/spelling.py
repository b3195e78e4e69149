"""The spelling alphabets and numbers, in Russian and English, and as Whisper writes them in either."""

import string
from functools import cache

SYMBOLS = string.ascii_uppercase + string.digits + "/"

_RUSSIAN = """A Анна Антон|B Борис|C Центр Цапля|D Дмитрий|E Елена|F Фёдор|G Григорий Галина|H Харитон|I Иван|J Йот Иван_краткий
    |K Киловатт Константин|L Леонид|M Мария Михаил|N Николай|O Ольга|P Павел|Q Щука|R Роман Радио|S Сергей Семён
    |T Татьяна Тамара|U Ульяна|V Женя Жук|W Василий|X Знак Икс Мягкий_знак|Y Игрек Еры|Z Зинаида Зоя|/ дробь
    |0 ноль нуль|1 один единица|2 два двойка|3 три тройка|4 четыре четвёрка|5 пять пятёрка|6 шесть шестёрка|7 семь семёрка
    |8 восемь восьмёрка|9 девять девятка|10 десять|11 одиннадцать|12 двенадцать|13 тринадцать|14 четырнадцать
    |15 пятнадцать|16 шестнадцать|17 семнадцать|18 восемнадцать|19 девятнадцать|20 двадцать|30 тридцать|40 сорок
    |50 пятьдесят|60 шестьдесят|70 семьдесят|80 восемьдесят|90 девяносто|100 сто|200 двести|300 триста|400 четыреста
    |500 пятьсот|600 шестьсот|700 семьсот|800 восемьсот|900 девятьсот
    |- принял спасибо всем здесь вызов контест повторите удачи роджер"""
_RUSSIAN_IN_LATIN = """A Anna Anton|B Boris|C Center|D Dmitry|E Elena|F Fedor|G Grigory Galina|H Hariton|I Ivan|J Yot
    |K Kilowatt Konstantin|L Leonid|M Maria Mikhail|N Nikolai|O Olga|P Pavel|Q Shuka|R Roman Radio|S Sergey Simon
    |T Tatiana Tamara|U Ulyana|V Zhenya Zhuk|W Vasily|X Znak|Y Igrek|Z Zinaida Zoya
    |0 nol|1 odin|2 dva|3 tri|4 chetire|5 pyat|6 shest|7 sem|8 vosem|9 devyat"""
_ENGLISH = """A Alpha|B Bravo|C Charlie|D Delta|E Echo|F Foxtrot|G Golf|H Hotel|I India|J Juliet|K Kilo|L Lima|M Mike
    |N November|O Oscar|P Papa|Q Quebec|R Romeo|S Sierra Sugar|T Tango|U Uniform|V Victor|W Whiskey|X X-ray|Y Yankee|Z Zulu
    |/ stroke portable|0 zero|1 one|2 two|3 three|4 four|5 five|6 six|7 seven|8 eight|9 nine|10 ten|11 eleven|12 twelve
    |13 thirteen|14 fourteen|15 fifteen|16 sixteen|17 seventeen|18 eighteen|19 nineteen|20 twenty|30 thirty|40 forty
    |50 fifty|60 sixty|70 seventy|80 eighty|90 ninety|- thanks thank you roger contest good luck"""
_ENGLISH_IN_CYRILLIC = """A Альфа|B Браво|C Чарли|D Дельта|E Эхо Эко|F Фокстрот|G Гольф|H Хотел Отель|I Индия|J Джульет
    |K Кило|L Лима|M Майк|N Новембер Ноябрь|O Оскар|P Папа|Q Квебек|R Ромео|S Сьерра Шугар|T Танго|U Юниформ Униформа
    |V Виктор|W Виски|X Иксрей Рентген|Y Янки|Z Зулу"""


def _words(*tables: str) -> dict[str, str]:
    rows = [row.split() for table in tables for row in table.split("|")]
    return {word.replace("_", " "): meaning.strip("-") for meaning, *words in rows for word in words}


def _first_words(table: str) -> str:
    return " ".join(words[0] for meaning, *words in map(str.split, table.split("|")) if meaning in SYMBOLS)


_FIGURES = {each: each for each in _words(_RUSSIAN).values() if each.isdigit()}
DIALECTS = {
    "ru": _words(_RUSSIAN, _ENGLISH_IN_CYRILLIC) | _FIGURES,
    "en": _words(_ENGLISH, _RUSSIAN_IN_LATIN) | {each: each for each in _FIGURES if len(each) > 1},
}
"""By Whisper's language, what each word stands for. Chatter stands for nothing."""
WORDS = {word: meaning for each in DIALECTS.values() for word, meaning in each.items() if not word.isdigit()}
PROMPT = f"{_first_words(_ENGLISH_IN_CYRILLIC)}. {_first_words(_RUSSIAN)}."

Spelled = tuple[str, ...]
"""What each word stands for. One that ends in a space stands for itself."""
CQ: Spelled = ("всем ", "здесь ")
MOST_WORDS = 24


@cache
def ways_to_say(fields: tuple[str, ...]) -> tuple[Spelled, ...]:
    """Always four, some of them the same: with and without leading zeros, digit by digit and as a number."""
    return tuple(
        tuple(word for field in fields for word in _spelled(field, zeros, as_a_number))[:MOST_WORDS]
        for as_a_number in (False, True)
        for zeros in (True, False)
    )


def _spelled(field: str, zeros: bool, as_a_number: bool) -> list[str]:
    if not (field.isascii() and field.isdigit()):
        return [each for each in field if each in SYMBOLS]
    digits = field.lstrip("0") or "0"
    words = list(digits)
    if as_a_number and 1 < len(digits) < 4:
        hundreds, rest = divmod(int(digits), 100)
        words = [
            str(each) for each in (hundreds * 100, *((rest,) if rest < 20 else (rest - rest % 10, rest % 10))) if each
        ]
    return ["0"] * zeros * (len(field) - len(digits)) + words
