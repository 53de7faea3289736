% Signs, phrases and number, rebuilt from the text of Brew (1995), "Stochastic HPSG".

bot sub [sign, num].
  sign sub [sentence, phrase].
    sentence intro [left:np, right:vp].
    phrase sub [np, vp] intro [num:num].
  num sub [sing, pl].
