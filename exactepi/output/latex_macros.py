"""The TeX that opens each file, so that it compiles both alone and under \\input, where it needs no package."""

# \section is defined by document classes, so it tells whether a document has already begun. Everything that is defined
# after this stands in a group, and is forgotten again at the end of the file.
_DOCUMENT = r"""\ifdefined\section\def\exactepiend{\endgroup}\else
\documentclass{article}\usepackage{amsmath,graphicx}\pagestyle{empty}
\textwidth=18cm\oddsidemargin=-1cm\textheight=23cm\topmargin=-1.5cm
\def\exactepiend{\endgroup\end{document}}\begin{document}
\fi\begingroup\makeatletter
"""

# The little that we need of amsmath and booktabs, for a paper that lacks them.
_STAND_INS = r"""\ifdefined\endcases\else\def\cases{\left\{\begin{array}{@{}ll@{}}}\def\endcases{\end{array}\right.}\fi
\providecommand\text{\mbox}\providecommand\operatorname{\mathrm}\providecommand\substack{}
\providecommand\binom[2]{{#1\choose#2}}
\providecommand\toprule{\noalign{\hrule height.08em\vskip.65ex}}
\providecommand\midrule{\noalign{\vskip.4ex\hrule height.05em\vskip.65ex}}
\providecommand\bottomrule{\noalign{\vskip.4ex\hrule height.08em}}
"""

# \roomy{MATH} leaves space above and below, however tall it is, so that two rows cannot touch.
_ROOM = r"""\def\roomy#1{{\setbox0\hbox{#1}%
 \vrule width0pt height\dimexpr\ht0+.9ex\relax depth\dimexpr\dp0+.9ex\relax\box0}}
"""

# \ee@fit{TABULAR} sets it in box 0, in smaller and smaller type until it fits the line. The last resort is to scale it,
# with graphicx or else with pdfTeX's own means.
_FIT = r"""\def\ee@try#1#2#3{\ifdim\wd0>\linewidth\setbox0\hbox{#1\tabcolsep#2#3}\fi}
\def\ee@fit#1{\setbox0\hbox{#1}\ee@try\small{5pt}{#1}\ee@try\footnotesize{4pt}{#1}\ee@try\footnotesize{2.5pt}{#1}%
 \ifdim\wd0>\linewidth\ifdefined\resizebox\setbox0\hbox{\resizebox{\linewidth}{!}{\box0}}%
 \else\ifdefined\pdfsetmatrix\ifnum\pdfoutput>0 \ee@scale\fi\fi\fi\fi}
\def\ee@scale{\edef\ee@s{\strip@pt\dimexpr1pt*\linewidth/\wd0\relax}%
 \setbox2\hbox to\linewidth{\pdfsave\pdfsetmatrix{\ee@s\space0 0 \ee@s}\rlap{\copy0}\pdfrestore\hss}%
 \ht2=\ee@s\ht0 \dp2=\ee@s\dp0 \setbox0\box2 }
"""

# \exactepifloat and \exactepihere take {CAPTION}{TABULAR}{NOTES}, and set one table.
# - The first floats, across both columns if one is too narrow. The second stays where it is.
# - Inside the author's own table environment, which has its own caption, ours is printed small and takes no number.
# - LaTeX stops if a few dozen floats wait for a page, as with many files in a row. Before that, they are printed.
# - The notes are as wide as the table, or as the widest of them.
# - The label is tab:FILE, after the name of the file that was input.
_TABLE = r"""\def\ee@body#1#2#3{\centering#1\par\medskip\ee@fit{#2}\dimen4\wd0\leavevmode\box0\par\ee@notes{#3}}
\def\ee@notes#1{\def\exactepinote##1{\setbox2\hbox{\footnotesize##1}\ifdim\wd2>\dimen4 \dimen4\wd2 \fi}#1%
 \let\exactepinote\ee@note\ifdim\dimen4>\linewidth\dimen4\linewidth\fi\parbox[t]{\dimen4}{#1}\par}
\def\exactepihere#1#2#3{\par\addvspace\bigskipamount\noindent
 \begin{minipage}{\linewidth}\def\@captype{table}\ee@body{#1}{#2}{#3}\end{minipage}\par\smallskip}
\def\exactepifloat#1#2#3{\par\def\ee@kind{table}\setbox0\hbox{\footnotesize\tabcolsep4pt#2}%
 \if@twocolumn\ifdim\wd0>\linewidth\def\ee@kind{table*}\fi\fi
 \ifinner\exactepihere{#1}{#2}{#3}\else\expandafter\ee@float\expandafter{\ee@kind}{#1}{#2}{#3}\fi}
\def\ee@float#1#2#3#4{\count@0 \def\@elt##1{\advance\count@1 }\@deferlist\let\@elt\relax
 \ifnum\count@>15 \clearpage\fi\begin{#1}[htbp]\ee@body{#2}{#3}{#4}\end{#1}}
\def\exactepicaption#1#2{\caption{#2}\ifdefined\CurrentFile\ifx\CurrentFile\@empty\else
 \filename@parse\CurrentFile\label{tab:\filename@base#1}\fi\fi}
\def\exactepicontinued{\tablename~\thetable, continued}
\def\ee@note#1{\par\smallskip{\footnotesize\raggedright\noindent\strut#1\par}}\let\exactepinote\ee@note
\ifdefined\@captype\def\exactepicaption#1#2{{\footnotesize#2\par}}\def\exactepicontinued{}%
 \def\exactepihere#1#2#3{\ee@body{#1}{#2}{#3}\medskip}\let\exactepifloat\exactepihere\fi
\makeatother
"""

OPENING = _DOCUMENT + _STAND_INS + _ROOM + _FIT + _TABLE
CLOSING = "\\exactepiend\n"
