// SPDX-License-Identifier: MIT
pragma solidity ^0.8.39;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";

/// The twin of contracts/amm/Pair.cb. Its lock guards the market alone, where C!'s guards the shares too.
contract Pair is ERC20("Pair share", "SHARE") {
    using SafeERC20 for IERC20;
    using SafeCast for uint256;

    error TooLittle(uint256 got, uint256 wanted);
    error NoLiquidity();
    error Reentrancy();

    uint256 private constant LOCKED_SHARES = 1000;
    address private constant NOBODY = address(0xdead);

    IERC20 public immutable token0;
    IERC20 public immutable token1;
    uint128 public reserve0;
    uint128 public reserve1;
    uint256 private transient busy;

    event Added(address indexed to, uint256 amount0, uint256 amount1, uint256 minted);
    event Removed(address indexed to, uint256 amount0, uint256 amount1, uint256 burnt);
    event Swapped(address indexed to, bool sellsToken0, uint256 amountIn, uint256 amountOut);

    modifier locked() {
        require(busy == 0, Reentrancy());
        busy = 1;
        _;
        busy = 0;
    }

    constructor(IERC20 first, IERC20 second) {
        token0 = first;
        token1 = second;
    }

    function addLiquidity(uint256 amount0, uint256 amount1, uint256 minShares, address to) external locked returns (uint256 minted) {
        uint256 supply = totalSupply();
        if (supply == 0) {
            uint256 root = Math.sqrt(amount0 * amount1);
            require(root > LOCKED_SHARES, NoLiquidity());
            _mint(NOBODY, LOCKED_SHARES);
            minted = root - LOCKED_SHARES;
        } else {
            minted = Math.min((amount0 * supply) / reserve0, (amount1 * supply) / reserve1);
        }
        require(minted > 0 && minted >= minShares, TooLittle(minted, minShares));
        _mint(to, minted);
        reserve0 += amount0.toUint128();
        reserve1 += amount1.toUint128();
        emit Added(to, amount0, amount1, minted);
        token0.safeTransferFrom(msg.sender, address(this), amount0);
        token1.safeTransferFrom(msg.sender, address(this), amount1);
    }

    function removeLiquidity(uint256 burnt, uint256 min0, uint256 min1, address to) external locked returns (uint256 amount0, uint256 amount1) {
        uint256 supply = totalSupply();
        require(burnt > 0, NoLiquidity());
        _burn(msg.sender, burnt);
        amount0 = (burnt * reserve0) / supply;
        amount1 = (burnt * reserve1) / supply;
        require(amount0 >= min0, TooLittle(amount0, min0));
        require(amount1 >= min1, TooLittle(amount1, min1));
        reserve0 -= amount0.toUint128();
        reserve1 -= amount1.toUint128();
        emit Removed(to, amount0, amount1, burnt);
        token0.safeTransfer(to, amount0);
        token1.safeTransfer(to, amount1);
    }

    function swap(bool sellsToken0, uint128 amountIn, uint256 minOut, address to) external locked returns (uint256 amountOut) {
        amountOut = _quote(sellsToken0, amountIn);
        if (sellsToken0) (reserve0, reserve1) = (reserve0 + amountIn, reserve1 - amountOut.toUint128());
        else (reserve1, reserve0) = (reserve1 + amountIn, reserve0 - amountOut.toUint128());
        require(amountOut >= minOut, TooLittle(amountOut, minOut));
        emit Swapped(to, sellsToken0, amountIn, amountOut);
        (IERC20 sold, IERC20 bought) = sellsToken0 ? (token0, token1) : (token1, token0);
        sold.safeTransferFrom(msg.sender, address(this), amountIn);
        bought.safeTransfer(to, amountOut);
    }

    function quote(bool sellsToken0, uint128 amountIn) external view returns (uint256) {
        require(busy == 0, Reentrancy());
        return _quote(sellsToken0, amountIn);
    }

    function _quote(bool sellsToken0, uint256 amountIn) private view returns (uint256) {
        (uint256 reserveIn, uint256 reserveOut) = sellsToken0 ? (reserve0, reserve1) : (reserve1, reserve0);
        require(reserveIn > 0, NoLiquidity());
        uint256 afterFee = amountIn * 997;
        return (afterFee * reserveOut) / (reserveIn * 1000 + afterFee);
    }
}
