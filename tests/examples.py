"""One command line for each command and each shape of result. `tests/saved/format-1` holds what each gave."""

GAME = "--network star:4 --c1 0.4 --c2 0.25 --beta 0.4 --delta 0.2"

EXAMPLES = {
    "verify": "verify -n 5 -a 0.35 --tau 0.255",
    "limit": "limit -n 4 -a 1/2 --tau 0.3 --of actions",
    "limit-enclosed": "limit -n 5 -a 0.2 --tau 0.08 --tolerance 0.02 --of set",
    "after": "after --network cycle:5 -a 0.8 --tau 0.35 --infected 1,2 --epochs 5 --of action-sum",
    "thresholds": "thresholds -n 5 -a 0.35 --tau 0.255 --symbolic",
    "table": "table -n 5 -a 0.35",
    "table-prove": "table -n 3 -a 1/2 --prove",
    "trace": "trace -n 3 -a 1 --tau 0.1 --order 2,2,3",
    "nash": "nash --network florentine --tau 0.2 --infected Medici,Strozzi",
    "extinction": "extinction -n 4 -a 0 --tau 0.3 --recovery 3",
    "simulate": "simulate -n 5 -a 0 --tau 0.25 --epochs 30 --samples 500 --seed 3 --of action-sum --decimals 1",
    "sweep": "sweep -n 2:3 -a 1 --tau 0.25,0.5,1",
    "network": "network scale-free:12,2 --seed 4",
    "reproduce": "reproduce karmakar/table-2 --out out",
    "sis-equilibrium": "sis equilibrium --network cycle:6 --c1 0.5 --c2 0.5 --infected 1,3 --all",
    "sis-anarchy": f"sis anarchy {GAME}",
    "sis-reproduction": "sis reproduction --network path:3 --c1 0.4 --c2 0.6 --symbolic",
    "sis-eradication": f"sis eradication {GAME} --method enclosure",
    "sis-after": f"sis after {GAME} --steps 3",
    "sis-empathy": f"sis empathy {GAME}",
    "sis-bounds": "sis bounds --power-law 2 -n 100 --beta 0.2 --delta 0.2 --c2 0.3 --symbolic",
    "sis-verify": "sis verify --network path:2 --beta 0.2 --delta 0.2 --c1 0.9 --c2 0.9",
    "sis-simulate": "sis simulate --network scale-free:20 --fresh --initial 20% --beta 0.3 --delta 0.2 "
    "--c1 0.24 --c2 0.2 --steps 15 --samples 100 --seed 2 --trajectory",
    "sis-sweep": "sis sweep --network star:4 --beta 0.4 --delta 0.2 --c1 0,0.5,1 --c2 0:0.6:0.2",
}
