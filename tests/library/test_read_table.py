import numit


def test_names_stay_text_behind_a_byte_order_mark_and_under_a_quoted_heading(tmp_path):
    path = tmp_path / "saved_again.tsv"
    path.write_text('subject\t"group"\ttmi\n007\t01\t1.5\n', encoding="utf-8-sig")
    assert numit.read_table(path).iloc[0].to_dict() == {"subject": "007", "group": "01", "tmi": 1.5}
