"""Legacy encodings that nothing names. The sentences are model-written."""

import pytest

import prosetree

SAMPLES = [
    ("cp1252", "naïve résumé"),
    ("cp1252", "© 2020 £5"),
    ("cp1252", "Größe: 5 µm, 20 °C"),
    ("cp1252", "He said “hello” – it’s fine…"),
    ("cp1250", "Zażółć gęślą jaźń, proszę państwa"),
    ("cp1251", "Завтра утром библиотека откроется на час позже."),
    ("koi8-r", "Завтра утром библиотека откроется на час позже."),
    ("cp866", "Завтра утром библиотека откроется на час позже."),
    ("cp1253", "Η βιβλιοθήκη θα ανοίξει αύριο"),
    ("cp1254", "Kütüphane yarın sabah geç açılacak, değil mi"),
    ("cp1255", "הספרייה תיפתח מחר בבוקר"),
    ("cp1256", "ستفتح المكتبة غدا صباحا"),
    ("cp874", "ห้องสมุดจะเปิดพรุ่งนี้เช้า"),
    ("gbk", "图书馆明天上午将推迟一个小时开放。"),
    ("big5", "圖書館明天上午將延後一個小時開放。"),
    ("cp932", "明日の朝、図書館は①遅く開きます。"),
    ("euc-jp", "明日の朝、図書館は遅く開きます。"),
    ("iso2022_jp", "明日の朝、図書館は遅く開きます。"),
    ("cp949", "도서관은 내일 아침에 늦게 엽니다"),
]


@pytest.mark.parametrize("format", ["text", "markdown", "html"])
@pytest.mark.parametrize(("encoding", "text"), SAMPLES, ids=[encoding for encoding, _ in SAMPLES])
def test_a_legacy_encoding_is_detected_with_a_warning(format, encoding, text):
    warnings = []
    assert prosetree.loads(text.encode(encoding), format, on_warning=warnings.append).text_content == text
    assert [warning.code for warning in warnings] == ["guessed-encoding"]


def test_a_named_encoding_is_not_guessed():
    data = "遅く".encode("iso2022_jp")
    assert prosetree.loads(data, "text", encoding="utf-8", on_warning=pytest.fail).text_content == data.decode()


def test_the_escapes_of_a_terminal_log_are_not_taken_for_japanese():
    log = "\x1b[1mdone\x1b(B é"
    assert prosetree.loads(log.encode(), "text", on_warning=pytest.fail).text_content == log
